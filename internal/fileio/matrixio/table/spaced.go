package table

import (
	"bytes"
	"regexp"
	"slices"
	"unicode/utf8"
)

// spacing says how to group the words of a table that is laid out with spaces, where
// a label may have several and may end in a number:
//
//	        go left  go right
//	plan 1       30        10
//	plan 2       20        40
//
// The zero value leaves each word a cell.
type spacing struct {
	width     int // the columns of data
	firstLine int // of data

	headerLine int
	header     []Cell
	hasCorner  bool // an empty one, over labels of the rows
	skipLine   int  // where pandas prints the name of its index
}

// A word is a run of text and the columns that it takes.
type word struct {
	Cell
	start, end int
}

// words is a line, of which the last few words are numbers.
type words struct {
	line
	all     []word
	numbers int
}

var (
	oneWord      = regexp.MustCompile(`\S+`)
	numberedWord = regexp.MustCompile(`\S+( \d+\b)?`)

	// The ways to cut a header into labels: at each space, at wide gaps, or after a number.
	headerCells = []*regexp.Regexp{oneWord, regexp.MustCompile(`\S+( \S+)*`), numberedWord}

	numberedHeader = regexp.MustCompile(`^\s*(\pL+\s+)?(\pL+ \d+\s+)+\pL+ \d+\s*$`)
)

func wordsOf(l line, pattern *regexp.Regexp) words {
	w := words{line: l}
	for _, at := range pattern.FindAllIndex(l.text, -1) {
		cell := Cell{Text: l.text[at[0]:at[1]]}
		start := utf8.RuneCount(l.text[:at[0]])
		w.all = append(w.all, word{cell, start, start + utf8.RuneCount(cell.Text)})
		if w.numbers++; kindOf(cell) != kindNumber {
			w.numbers = 0
		}
	}
	return w
}

// fromEnd returns the k-th word from the end, from 1.
func (w words) fromEnd(k int) word { return w.all[len(w.all)-k] }

// gapBefore returns the space before the k-th word from the end.
func (w words) gapBefore(k int) int { return w.fromEnd(k).start - w.fromEnd(k+1).end }

// label returns what stands before the last n words.
func (w words) label(n int) series { return cellsOf(w.all[:len(w.all)-n]) }

// isLabel reports whether some words may be one label: no number but perhaps the last.
func isLabel(cells series) bool {
	for k, cell := range cells {
		joins := string(cell.Text) == "=" || string(cell.Text) == "-" && k < len(cells)-1
		ends := k == len(cells)-1 && digits(cell.Text) > 0
		if kindOf(cell) != kindWord && (k == 0 || !joins && !ends) {
			return false
		}
	}
	return len(cells) > 0
}

// findSpacing works out the spacing from the first lines.
func findSpacing(lines []line, style Style) (spacing, error) {
	const longest = 4 << 10 // bytes of a line that a person would lay out
	if len(lines) < 2 || slices.ContainsFunc(lines, func(l line) bool { return len(l.text) > longest || bytes.ContainsRune(l.text, '"') }) {
		return spacing{}, nil
	}
	all := make([]words, len(lines))
	for k, l := range lines {
		all[k] = wordsOf(l, oneWord)
	}
	g := grid{body: lastRows(all)}
	if len(g.body) == 0 {
		return spacing{}, nil
	}
	above := all[:len(all)-len(g.body)]
	g.width = slices.MinFunc(g.body, func(a, b words) int { return a.numbers - b.numbers }).numbers
	s := spacing{firstLine: g.body[0].number}
	if n := len(above); n > 1 && namesIndexOf(above[n-2], above[n-1], g.body[0]) {
		s.skipLine, above = above[n-1].number, above[:n-1]
	}
	if n := len(above); n > 0 {
		g.header = &above[n-1].line
	}
	var err error
	if g.isBare() {
		s.width = g.widthBesideIndex(s.skipLine > 0)
	} else {
		s.width, err = g.widthBesideLabels(style.labelsSet)
	}
	switch cells := g.headerOf(s.width); {
	case cells != nil && (s.skipLine > 0 || g.isAligned(s.width) || g.isIndented() && g.header.number+1 == s.firstLine):
		s.header = append([]Cell{{}}, cellsOf(cells)...)
		s.headerLine, s.hasCorner = g.header.number, true
	case g.isBare() && g.width > 1 && (g.isAligned(g.width) || g.width > 2 && g.isAligned(g.width-1) && g.headerOf(g.width) != nil): // The corner may be flush left.
		s.headerLine, s.header = g.header.number, cellsOf(g.headerOf(g.width))
	case g.header != nil && numberedHeader.Match(g.header.text):
		s.headerLine, s.header = g.header.number, cellsOf(wordsOf(*g.header, numberedWord).all)
	}
	return s, err
}

// namesIndexOf reports whether a line between a header and the first row is where
// pandas prints the name of the index. All three are then equally wide.
func namesIndexOf(header, name, first words) bool {
	width := first.fromEnd(1).end
	return name.numbers == 0 && header.number+2 == first.number && len(first.all) > 2 && header.fromEnd(1).end == width &&
		name.fromEnd(1).end <= first.fromEnd(max(first.numbers-1, 1)).start && (len(name.all) == 1 || utf8.RuneCount(name.text) == width) &&
		bytes.Contains(header.text, []byte("  "))
}

func cellsOf(words []word) series {
	cells := make(series, len(words))
	for k, w := range words {
		cells[k] = w.Cell
	}
	return cells
}

// lastRows returns the last lines that are alike: all bare numbers, or all a label
// and numbers.
func lastRows(all []words) []words {
	last := all[len(all)-1]
	isRow := func(w words) bool {
		if last.numbers == len(last.all) {
			return w.numbers == len(w.all) && w.numbers == last.numbers
		}
		return w.numbers > 0 && max(w.numbers-last.numbers, last.numbers-w.numbers) <= 1 && isLabel(w.label(w.numbers))
	}
	start := len(all)
	for start > 0 && isRow(all[start-1]) {
		// A wider gap than between the rows sets a title apart.
		if start+1 < len(all) && all[start].number-all[start-1].number > all[start+1].number-all[start].number {
			break
		}
		start--
	}
	return all[start:]
}

// regroup returns the cells of a line with each label in one.
func (s spacing) regroup(number int, cells []Cell) []Cell {
	extra := len(cells) - s.width
	switch {
	case number == s.headerLine:
		return append(cells[:0], s.header...)
	case number == s.skipLine:
		return cells[:0]
	case s.width == 0 || number < s.firstLine || extra < 2 || !isLabel(cells[:extra]):
		return cells
	}
	return slices.Replace(cells, 0, extra, Cell{Text: series(cells[:extra]).join()})
}
