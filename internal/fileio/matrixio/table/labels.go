package table

import (
	"bytes"
	"fmt"
	"math"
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
	if n := len(l.titles); n > 0 && l.header == nil && !l.rowLabels {
		if title := l.titles[n-1]; l.lacksCorner(title) && title.filled > 1 && title.Number+1 == l.body[0].Number && len(l.body) > 1 && l.side(l.body).counts() {
			return fmt.Errorf("row %d may be a title, or labels beside a column that numbers the rows; use --labels none or --labels both", title.Number)
		}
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
		return top.has(kindWord) || side.has(kindWord) || top.counts() && side.counts() || len(top) > 1 && top.countsFrom(0)
	}
	return namesIndex(corner) || kindOf(corner) == kindWord && len(side) > 1 && top.counts() && side.counts()
}

// hasQuotedIndex reports whether the rows are numbered in quotes beside bare
// data, as R writes them.
func (l *layout) hasQuotedIndex() bool {
	return l.body[0].at(l.left).Quoted && !l.body[0].at(l.left+1).Quoted && l.side(l.body).counts()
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

// checkTotals refuses a last row or column that is called a total and is one.
func checkTotals(b *block.Block, values []float64) error {
	if isTotal(b.RowLabels, b.Cols, func(i, j int) float64 { return values[i*b.Cols+j] }) {
		return fmt.Errorf("the last row, %q, holds totals; delete it, or rename it if it is data", b.RowLabels[b.Rows-1])
	}
	if isTotal(b.ColumnLabels, b.Rows, func(j, i int) float64 { return values[i*b.Cols+j] }) {
		return fmt.Errorf("the last column, %q, holds totals; delete it, or rename it if it is data", b.ColumnLabels[b.Cols-1])
	}
	return nil
}

// isTotal reports whether the last of the labelled lines sums the others.
func isTotal(labels []string, length int, at func(line, k int) float64) bool {
	const rounding = 0.01 // A table shows its numbers rounded.
	last := len(labels) - 1
	if last < 1 || !slices.Contains([]string{"total", "totals", "grand total", "sum", "all"}, strings.TrimSuffix(strings.ToLower(labels[last]), ":")) {
		return false
	}
	for k := range length {
		sum, size := 0.0, 0.0
		for line := range last {
			sum, size = sum+at(line, k), size+math.Abs(at(line, k))
		}
		if math.Abs(sum-at(last, k)) > rounding*size {
			return false
		}
	}
	return true
}
