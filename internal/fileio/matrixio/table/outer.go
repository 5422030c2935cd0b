package table

import (
	"bytes"
	"fmt"
	"slices"
)

// An outerColumn stands to the left of the row labels. It holds a player's name, a
// count of the rows, or the first part of each label, as pandas writes two levels.
type outerColumn struct {
	column int
	isPart bool
}

// mostOuterColumns keeps a table of words from passing for labels.
const mostOuterColumns = 3

// foldOuterColumns returns the outer columns, and takes them off the head.
func foldOuterColumns(head []summary) (folded []summary, outer []outerColumn) {
	for len(outer) < mostOuterColumns {
		o, ok := findOuterColumn(head)
		if !ok {
			break
		}
		outer, folded = append(outer, o), nil
		for _, row := range head {
			if row := o.fold(row.Row); len(row.Cells) > 0 {
				folded = append(folded, summarise(row))
			}
		}
		head = folded
	}
	return head, outer
}

func findOuterColumn(head []summary) (outerColumn, bool) {
	right := usualEnd(head)
	full := slices.DeleteFunc(slices.Clone(head), func(row summary) bool { return row.numbers == 0 || row.end() != right })
	if len(full) < 2 {
		return outerColumn{}, false
	}
	left := slices.MinFunc(full, func(a, b summary) int { return a.Start - b.Start }).Start
	here, next := column(full, left), column(full, left+1)
	isName := here.isText() && here.filled() == 1
	// Labels that are numbers show by the two empty cells before those of the columns.
	startsLate := func(row summary) bool {
		return row.Start == left+2 && row.end() == right && row.Number <= full[0].Number
	}
	namedInHeader := func(row summary) bool {
		return row.isText() && row.Start == left-1 && row.end() == right && len(row.at(left).Text) == 0
	}
	switch {
	case here.isText() && slices.ContainsFunc(head, namedInHeader):
		return outerColumn{left - 1, false}, true
	case right <= left+2:
	case next.isText() && next.filled() >= len(full)-1:
		return outerColumn{left, !isName && here.isText()}, here.isText() || here.counts()
	case isName && slices.ContainsFunc(head, startsLate):
		return outerColumn{left, false}, true
	}
	return outerColumn{}, false
}

// fold returns a row without its cell in the column, which may join the next.
func (o outerColumn) fold(row Row) Row {
	if row.Start != o.column {
		return row
	}
	if first := row.Cells[0]; o.isPart && len(row.Cells) > 1 {
		row.Cells[1] = Cell{Text: bytes.TrimSpace(slices.Concat(first.Text, []byte(" "), row.Cells[1].Text))}
	}
	rest := trim(row.Number, row.Cells[1:])
	rest.Start += row.Start + 1
	return rest
}

func (o outerColumn) note() string {
	if o.isPart {
		return fmt.Sprintf("column %d was taken as part of the row labels", o.column+1)
	}
	return fmt.Sprintf("column %d was skipped, as it only names a player or numbers the rows", o.column+1)
}
