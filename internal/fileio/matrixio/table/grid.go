package table

import (
	"slices"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// grid is the rows of a spaced table, and the line above them.
type grid struct {
	header *line // or nil
	body   []words
	width  int // the fewest numbers that end a row
}

func (g grid) isBare() bool { return len(g.body[0].all) == g.body[0].numbers }

func (g grid) every(holds func(words) bool) bool {
	return !slices.ContainsFunc(g.body, func(w words) bool { return !holds(w) })
}

// isIndented reports whether the header leaves room for labels below its corner.
func (g grid) isIndented() bool {
	return g.header != nil && wordsOf(*g.header, oneWord).all[0].start >= g.body[0].all[0].end
}

// headerOf returns the labels that the header has for n columns, or nil.
func (g grid) headerOf(n int) []word {
	if g.header == nil || n < 1 {
		return nil
	}
	for _, pattern := range headerCells {
		cells := wordsOf(*g.header, pattern).all
		if len(cells) == 1 && pattern != oneWord { // Any line is one label if its gaps are all narrow.
			continue
		}
		if len(cells) == n || len(cells) == n+1 && !g.isIndented() {
			return cells[len(cells)-n:]
		}
	}
	return nil
}

// isAligned reports whether the header has labels for the last n columns, all flush
// with them on the right or all on the left.
func (g grid) isAligned(n int) bool {
	cells := g.headerOf(n)
	flush := func(side func(word) int) bool {
		return g.every(func(w words) bool {
			return slices.EqualFunc(cells, w.all[len(w.all)-n:], func(a, b word) bool { return side(a) == side(b) })
		})
	}
	return cells != nil && (flush(func(w word) int { return w.end }) || flush(func(w word) int { return w.start }))
}

// widthBesideIndex finds labels that are numbers, as R and pandas print them, by a
// header of words that stands over all columns but the first.
func (g grid) widthBesideIndex(named bool) int {
	if n := g.width - 1; named || n > 1 && g.isAligned(n) && g.isIndented() && wordsOf(*g.header, oneWord).numbers < n {
		return n
	}
	return 0
}

// widthBesideLabels decides whether the first number of a row ends its label. It
// returns 0 where it cannot tell, and leaves a fault to be found later.
func (g grid) widthBesideLabels(settled bool) (int, error) {
	longer := g
	longer.body = slices.DeleteFunc(slices.Clone(g.body), func(w words) bool { return w.numbers == g.width })
	if len(longer.body) > 0 { // Either some labels end in a number, or some rows lack one.
		e := longer.numberAfterLabel(g.width + 1)
		if e.possible && (g.headerOf(g.width) != nil && (g.isIndented() || e.gap > 1) && e.tight || e.repeats && (e.counts || e.tight && e.gap > 1)) {
			return g.width, nil
		}
		return 0, nil
	}
	n := g.width
	e, fewer := g.numberAfterLabel(n), g.headerOf(n-1) != nil
	setOff := e.tight && e.gap > 1
	switch {
	case n == 1 && g.header == nil: // A title that ends in a number would pass for a row.
		return 0, nil
	case !e.possible, g.isAligned(n) && (g.isIndented() || !e.repeats), g.headerOf(n) != nil && g.isIndented() && !fewer:
	case (setOff || e.tight && g.headerOf(n) == nil) && g.isAligned(n-1), e.repeats && (e.counts || setOff || fewer), setOff && e.ragged:
		return n - 1, nil
	case !settled && (e.repeats || setOff && (e.gap > 2 || fewer) || e.tight && fewer && (g.isIndented() || e.counts && g.headerOf(n) == nil)):
		first := g.body[0]
		return 0, text.Errorf(first.number, 0, "the number in %s may end the label or be data; put each label in quotes, or use --labels rows if it is data",
			text.Quote(first.label(n-1).join()))
	}
	return n, nil
}

// evidence is what suggests that a number is part of the label before it.
type evidence struct {
	possible bool // It has no sign, and data follows it.
	tight    bool // One space comes before it,
	gap      int  // and at least this many after it.
	repeats  bool // Labels are the same without it.
	counts   bool // It counts the rows.
	ragged   bool // It is in no column, although the next number is.
}

// numberAfterLabel weighs the n-th word from the end of each row.
func (g grid) numberAfterLabel(n int) evidence {
	if n < 2 || !g.every(func(w words) bool { return w.numbers == n && isDigit(w.fromEnd(n).Text[0]) }) {
		return evidence{}
	}
	e := evidence{possible: true, tight: g.every(func(w words) bool { return w.gapBefore(n) == 1 }), gap: g.body[0].gapBefore(n - 1)}
	stems := map[string]bool{}
	var numbers series
	for _, w := range g.body {
		stems[string(w.label(n).join())] = true
		numbers, e.gap = append(numbers, w.fromEnd(n).Cell), min(e.gap, w.gapBefore(n-1))
	}
	inColumn := func(k int) bool {
		top := g.body[0].fromEnd(k)
		return g.every(func(w words) bool { return w.fromEnd(k).start == top.start }) || g.every(func(w words) bool { return w.fromEnd(k).end == top.end })
	}
	e.repeats, e.counts, e.ragged = len(stems) < len(g.body), numbers.counts(), !inColumn(n) && inColumn(n-1)
	return e
}
