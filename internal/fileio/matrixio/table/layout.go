package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

// The layout is decided from the head of a table: headRows rows, or fewer once
// they hold headBytes, but at least leastHeadRows.
const (
	headRows      = 100
	headBytes     = 256 << 10
	leastHeadRows = 4
)

func wantsMore(rows, size int) bool {
	return rows < leastHeadRows || rows < headRows && size < headBytes
}

func readHead(rows Rows) ([]summary, error) {
	var head []summary
	for size := 0; wantsMore(len(head), size); {
		row, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		head = append(head, summarise(row.clone()))
		for _, cell := range row.Cells {
			size += len(cell.Text) + 1
		}
	}
	if len(head) == 0 {
		return nil, errors.New("the table is empty")
	}
	return head, nil
}

// layout says where the matrix is.
type layout struct {
	style Style

	titles []summary
	header *summary  // nil if the columns have no labels
	body   []summary // the rows of the head that hold data

	// The table fills the columns from left up to right, row labels included.
	left, right int
	rowLabels   bool

	outer  []outerColumn
	doubts []string // notes on what was read as data
}

func findLayout(head []summary, style Style) (*layout, error) {
	l := &layout{style: style, right: usualEnd(head)}
	if !style.labelsSet || style.rowLabels {
		head, l.outer = foldOuterColumns(head)
	}
	if l.right == 0 {
		last := head[len(head)-1]
		if end := last.end() - 1; last.filled > 1 && style.delimiter != ' ' && bytes.ContainsAny(last.at(end).Text, "0123456789") {
			return nil, last.errorf(end, "%w; the table holds no numbers, and a cell takes one, with no unit but %% or a currency", new(numbers).explain(last.at(end)))
		}
		return nil, fmt.Errorf("the table holds no numbers: row %d is %s; if it has several cells, name the delimiter with --delimiter", last.Number, last.quote())
	}
	start := 0
	for l.isAboveData(head, start) {
		start++
	}
	l.titles, l.body = head[:start], head[start:]
	l.left = slices.MinFunc(l.body, func(a, b summary) int { return a.Start - b.Start }).Start
	if err := l.findTextHeader(head); err != nil {
		return nil, err
	}
	if err := l.findLabels(); err != nil {
		return nil, err
	}
	switch {
	case len(l.body) == 0:
		return nil, errors.New("the table holds labels but no data")
	case l.width() == 0:
		return nil, errors.New("the table holds only a column of labels; check --labels and --delimiter")
	}
	return l, nil
}

// usualEnd returns the column where most rows with numbers end, or 0 if there are
// none. Wide rows count for more, so that details above a short table do not
// outvote it.
func usualEnd(head []summary) (end int) {
	votes := map[int]int{}
	for _, row := range head {
		if row.numbers == 0 {
			continue
		}
		if votes[row.end()] += row.numbers; votes[row.end()] >= votes[end] {
			end = row.end()
		}
	}
	return end
}

// isAboveData reports whether row k of the head, which follows only such rows, is
// a title or a header of text. A title may hold numbers, but a faulty row of data
// must never pass for one.
func (l *layout) isAboveData(head []summary, k int) bool {
	row := head[k]
	if row.isText() {
		return true
	}
	isFull := func(s summary) bool { return s.numbers > 0 && s.end() == l.right }
	if row.end() == l.right {
		return l.isSentence(row, head[k+1:]) && slices.ContainsFunc(head[k+1:], isFull)
	}
	// The first row of full width exists, since right was taken from one.
	next := k + slices.IndexFunc(head[k:], isFull)
	headerFollows := slices.ContainsFunc(head[k:next], summary.isText)
	apart := head[k+1].Number > row.Number+1
	switch {
	case row.first != kindWord:
		return headerFollows && row.filled == 1 || row.words > 0 && row.numbers < head[next].numbers && apart
	case headerFollows || head[len(head)-1].first == kindNumber:
		return true
	}
	return row.numbers < head[next].numbers && (apart || row.words > 1)
}

// isSentence recognises a title such as "Payoffs of round 2" that blanks happen to
// split into as many cells as the rows below have. It stands apart, and has more
// words than a label and a typing error would make. Or it is one such as "Game 2", and
// the next row is no "Game 3".
func (l *layout) isSentence(row summary, below []summary) bool {
	if l.style.delimiter != ' ' || len(below) == 0 {
		return false
	}
	if numberedTitle.Match(series(row.Cells).join()) && !numberedTitle.Match(series(below[0].Cells).join()) {
		return true
	}
	return below[0].Number > row.Number+1 && row.first == kindWord && row.words > max(row.numbers, 1+below[len(below)-1].words)
}

// findTextHeader takes the last title that has a cell for each column as their labels.
func (l *layout) findTextHeader(head []summary) error {
	for k, row := range slices.Backward(l.titles) {
		adjacent := head[k+1].Number == row.Number+1
		last := k == len(l.titles)-1
		switch {
		case !row.isText():
			continue
		case row.end() > l.right && last && adjacent && l.style.delimiter != ' ':
			return l.body[0].errorf(l.right, "%w, but row %d has a label for it; if that row is a title, put an empty row after it", errEmpty, row.Number)
		case !l.spans(row) && (!last || !l.isShortHeader(row)):
			continue
		case !last && (!adjacent || l.style.delimiter == ' ' || l.right-l.left == 1):
			continue
		case !adjacent && l.style.delimiter == ' ' && (l.lacksCorner(head[k+1]) || head[k+1].Start > l.left || titleWords.Match(series(row.Cells).join())):
			continue // a title with as many words as there are columns
		}
		if k > 0 && l.right-l.left > 1 && l.style.delimiter != ' ' && l.spans(head[k-1]) && head[k-1].Number+1 == row.Number {
			return fmt.Errorf("rows %d and %d both hold text and no numbers, but a table has one row of labels; delete the other", head[k-1].Number, row.Number)
		}
		l.titles, l.header, l.body = head[:k], &head[k], head[k+1:]
		l.left = min(l.left, row.Start)
		break
	}
	return nil
}

// spans reports whether a row has a label for each column, but perhaps the first.
func (l *layout) spans(row summary) bool {
	return row.end() == l.right && row.Start <= l.left+1 && row.filled == len(row.Cells)
}

// isShortHeader reports whether a row lacks only the corner above row labels.
func (l *layout) isShortHeader(row summary) bool {
	return l.lacksCorner(row) && (l.side(l.body).isText() || l.hasQuotedIndex())
}

// lacksCorner reports whether a row is one cell short, as R writes a header, and
// as an empty corner looks between blanks.
func (l *layout) lacksCorner(row summary) bool {
	return row.Start == l.left && row.end() == l.right-1
}

// side returns the first column of some rows.
func (l *layout) side(rows []summary) series { return column(rows, l.left) }

func column(rows []summary, j int) series {
	cells := make(series, len(rows))
	for k, row := range rows {
		cells[k] = row.at(j)
	}
	return cells
}

// top returns the last n cells of a row, if it ends where the table does or lacks
// its corner.
func (l *layout) top(row summary, n int) series {
	cells := make(series, n)
	for k := range cells {
		cells[k] = row.at(row.end() - n + k)
	}
	return cells
}

// first returns the first column of data.
func (l *layout) first() int {
	if l.rowLabels {
		return l.left + 1
	}
	return l.left
}

// width returns the number of columns of data.
func (l *layout) width() int { return l.right - l.first() }

// notes says what was skipped and what was taken as labels.
func (l *layout) notes() []string {
	var notes []string
	switch n := len(l.titles); {
	case n == 1:
		notes = append(notes, fmt.Sprintf("row %d was skipped as a title: %s", l.titles[0].Number, l.titles[0].quote()))
	case n > 1:
		notes = append(notes, fmt.Sprintf("rows %d to %d were skipped as a title: %s", l.titles[0].Number, l.titles[n-1].Number, l.titles[0].quote()))
	}
	if l.header != nil {
		notes = append(notes, fmt.Sprintf("row %d was taken as column labels", l.header.Number))
	}
	for _, o := range l.outer {
		notes = append(notes, o.note())
	}
	if l.rowLabels {
		notes = append(notes, fmt.Sprintf("column %d was taken as row labels", l.left+1))
	}
	if l.left > 0 && l.outer == nil {
		notes = append(notes, fmt.Sprintf("the table starts in column %d", l.left+1))
	}
	return append(notes, l.doubts...)
}
