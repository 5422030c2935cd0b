package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/matrixio/block"
)

// findLabels decides whether the first column holds labels, and whether the first
// row does although it has numbers.
func (l *layout) findLabels() error {
	switch {
	case l.style.labelsSet:
		return l.obeyLabels()
	case l.header != nil:
		corner := l.header.at(l.left)
		l.rowLabels = l.lacksCorner(*l.header) || len(corner.Text) == 0 || l.side(l.body).isText() || namesIndex(corner) && l.right-l.left > 1
	case len(l.body) > 1 && l.hasNumericHeader():
		l.takeHeader()
		l.rowLabels = true
	default:
		l.rowLabels = l.side(l.body).isText()
	}
	if err := l.checkTitles(); err != nil {
		return err
	}
	return l.judgeEdges()
}

// checkTitles refuses to skip a row that may well be labels or data.
func (l *layout) checkTitles() error {
	if len(l.titles) == 0 || len(l.body) == 0 {
		return nil
	}
	side := l.side(l.body)
	for _, title := range l.titles {
		sameLabel := func(c Cell) bool { return bytes.Equal(c.Text, title.Cells[0].Text) }
		if l.rowLabels && title.numbers > 0 && title.words == 1 && slices.ContainsFunc(side, sameLabel) {
			return fmt.Errorf("row %d has the label of a later row, %s; a file holds one table, with each row in one piece", title.Number, quote(title.Cells[0]))
		}
	}
	title := l.titles[len(l.titles)-1]
	if l.header != nil || title.Number+1 != l.body[0].Number {
		return nil
	}
	if n := max(l.width()-1, 2); len(title.Cells) > n && len(l.top(title, n).values()) == n {
		return fmt.Errorf("row %d, %s, may be a title or data; write it like the rows below, or use %s if it is a title", title.Number, title.quote(), labelsFlag(l.rowLabels, false))
	}
	values := side.values()
	inOrder := side.counts() || isProgression(values) || title.filled > 2 && len(values) > 0 && values[0] >= 0 && slices.IsSorted(values) && distinct(values)
	if !l.rowLabels && l.lacksCorner(title) && title.filled > 1 && len(l.body) > 1 && inOrder {
		return fmt.Errorf("row %d may be a title, or labels beside a column that numbers the rows; use --labels none or --labels both", title.Number)
	}
	if l.style.delimiter == ' ' && title.filled > l.right-l.left && l.width() > 2 && isProgression(values) && !titleWords.Match(series(title.Cells).join()) {
		return fmt.Errorf("row %d may be a title, or labels of several words beside a column of labels; put each label in quotes, or use --labels none", title.Number)
	}
	return nil
}

// obeyLabels follows --labels.
func (l *layout) obeyLabels() error {
	l.rowLabels = l.style.rowLabels
	last := len(l.titles) - 1
	switch {
	case l.header != nil && !l.style.columnLabels:
		if l.style.delimiter != ' ' && l.spans(*l.header) {
			return fmt.Errorf("row %d holds labels, %s, although --labels says that columns have none", l.header.Number, l.header.quote())
		}
		l.titles, l.header = append(slices.Clone(l.titles), *l.header), nil
	case l.header != nil || !l.style.columnLabels:
	case last >= 0 && l.titles[last].Number+1 == l.body[0].Number && l.titles[last].filled > 1 && l.fitsAsHeader(l.titles[last]):
		l.titles, l.header = l.titles[:last], &l.titles[last]
	default:
		l.takeHeader()
	}
	if l.header != nil && !l.fitsAsHeader(*l.header) {
		return fmt.Errorf("row %d has labels up to column %d, but the table ends in column %d", l.header.Number, l.header.end(), l.right)
	}
	return nil
}

func (l *layout) fitsAsHeader(row summary) bool {
	return row.end() == l.right || l.rowLabels && l.lacksCorner(row)
}

func (l *layout) takeHeader() { l.header, l.body = &l.body[0], l.body[1:] }

// hasNumericHeader reports whether the first row, which holds numbers, labels the
// columns while the first column labels the rows. Only the corner can tell.
func (l *layout) hasNumericHeader() bool {
	row := l.body[0]
	corner := row.at(l.left)
	top, side := l.top(row, l.right-l.left-1), l.side(l.body[1:])
	switch {
	case len(top) == 0:
		return false
	case l.lacksCorner(row):
		return row.first == kindNumber && (side.isText() || len(top) > 1 && len(side) > 1 && top.countsFrom(0) && side.countsFrom(0))
	case row.end() != l.right:
		return false
	case len(corner.Text) == 0:
		return l.style.headed || top.has(kindWord) || side.has(kindWord) || top.counts() && side.counts() || len(top) > 1 && top.countsFrom(0)
	}
	return namesIndex(corner) || kindOf(corner) == kindWord && len(side) > 1 && top.counts() && side.counts()
}

// hasQuotedIndex reports whether the rows have labels in quotes beside bare
// data, as R writes them.
func (l *layout) hasQuotedIndex() bool {
	return l.body[0].at(l.left).Quoted && !l.body[0].at(l.left+1).Quoted
}

// namesIndex recognises the corner of a table with labels on both sides.
func namesIndex(corner Cell) bool {
	switch strings.ToLower(string(corner.Text)) {
	case "unnamed: 0", "index", "id", "#", "name", "label", "strategy":
		return true
	}
	return bytes.ContainsRune(corner.Text, '\\')
}

// checkCounting looks at a first row or column that counts from 0 and was read as
// data, although pandas writes a header or an index just so.
func (l *layout) checkCounting(b *block.Block) error {
	if l.style.labelsSet {
		return nil
	}
	top, side := l.top(l.body[0], l.width()), l.side(l.body)
	// A table of i+j, i-j or |i-j| counts along both edges.
	patterned := l.header == nil && !l.rowLabels && top.rampsFromZero() && side.rampsFromZero()
	decide := func(place, what string, length, others int, restDecimal bool, asLabels, asData string) error {
		switch {
		case length < 2 || others < 1 || length == 2 && others < 2:
		case restDecimal && others > 1, !patterned && (length > chanceCount || length == chanceCount && others == length):
			return fmt.Errorf("%s counts up from 0 and may be %s, as pandas writes one; use %s if so, and %s if it is data", place, what, asLabels, asData)
		default:
			b.Notes = append(b.Notes, fmt.Sprintf("%s counts up from 0 and was read as data; if it is %s, use %s", place, what, asLabels))
		}
		return nil
	}
	if l.header == nil && top.countsFrom(0) {
		if err := decide(fmt.Sprint("row ", l.body[0].Number), "a header", len(top), b.Rows-1, l.allDecimal(l.body[1:], l.first()),
			labelsFlag(l.rowLabels, true), labelsFlag(l.rowLabels, false)); err != nil {
			return err
		}
	}
	if !l.rowLabels && side.countsFrom(0) {
		return decide(fmt.Sprint("column ", l.left+1), "an index", b.Rows, b.Cols-1, l.allDecimal(l.body, l.left+1),
			labelsFlag(true, l.header != nil), labelsFlag(false, l.header != nil))
	}
	return nil
}

// chanceCount is the longest run 0, 1, 2 that small payoffs often make by chance.
// It is taken for data, with a note, unless the rest of the table is a square.
const chanceCount = 3

// allDecimal reports whether no cell from a column on is written as an integer.
func (l *layout) allDecimal(rows []summary, from int) bool {
	for _, row := range rows {
		for column := from; column < l.right; column++ {
			if !bytes.ContainsAny(row.at(column).Text, ".,e") {
				return false
			}
		}
	}
	return true
}

func labelsFlag(rows, columns bool) string {
	switch {
	case rows && columns:
		return "--labels both"
	case rows:
		return "--labels rows"
	case columns:
		return "--labels columns"
	}
	return "--labels none"
}
