package table

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats"
)

// An edge is a first row or column of numbers under a word, which may be one more
// line of data or, as in a pivot table, the labels of the others:
//
//	move,10,20      No.,left,right
//	up,3,-1         1,30,10
//	down,-2,4       2,20,40
type edge struct {
	name   Cell
	cells  series
	names  series   // of the lines parallel to it
	others []series // those lines

	underlined bool // by the only rule between the rows
}

// A verdict says how much an edge looks like labels.
type verdict int

const (
	isData verdict = iota
	probablyData
	undecided
	isLabels
)

func (e edge) judge() verdict {
	values := e.cells.values()
	if len(values) < 2 || len(e.others) == 0 {
		return isData
	}
	named := func(pattern *regexp.Regexp) bool {
		matches := func(c Cell) bool { return pattern.Match(c.Text) }
		return matches(e.name) && !slices.ContainsFunc(e.names, matches)
	}
	// Labels are in order more often than data is.
	sorted := values[0] >= 0 && slices.IsSorted(values)
	monotone := sorted || values[len(values)-1] >= 0 && slices.IsSortedFunc(values, func(a, b float64) int { return cmp.Compare(b, a) })
	switch {
	case e.underlined && !e.hasSibling(), named(headings) && !named(numbering) && monotone && !e.alone(isQuoted):
		return undecided
	case !distinct(values), named(neverHeadings) && !e.alone(hasUnit):
		return isData
	case named(numbering) && sorted, e.alone(isQuoted):
		return isLabels
	case named(numbering), named(headings), named(quantities) && monotone, e.alone(hasUnit), e.alone(func(c Cell) bool { return !hasUnit(c) }):
		return undecided
	case e.hasSibling():
		return isData
	case e.alone(func(c Cell) bool { return !c.Stored }), (sorted || monotone && len(values) >= chanceCount) && e.standsApart(values), isProgression(values) && !e.allOthers(isProgression):
		return undecided
	case !slices.IsSorted(values) || e.allOthers(slices.IsSorted[[]float64]):
	case sorted && len(values) >= chanceCount && len(e.others) > 1 && e.allOthers(func(line []float64) bool { return !slices.IsSorted(line) }):
		return undecided
	case sorted || len(values) >= chanceCount:
		return probablyData
	}
	return isData
}

// hasSibling reports whether the name is one of a set, as in "plan 1" and "plan 2".
// Letters are, but for one that stands before a run such as a, b, c and is not of it.
func (e edge) hasSibling() bool {
	if len(e.names) > 1 && follows(e.names[0], e.names[1]) && !follows(e.name, e.names[0]) {
		return false
	}
	return slices.ContainsFunc(e.names, func(c Cell) bool { return family(c) == family(e.name) })
}

// follows reports whether two labels are letters in a row.
func follows(a, b Cell) bool {
	x, y := bytes.Runes(a.Text), bytes.Runes(b.Text)
	return len(x) == 1 && len(y) == 1 && x[0]+1 == y[0]
}

// standsApart reports whether an edge that is in order differs from the other lines
// in a second way, in its name or in its numbers.
func (e edge) standsApart(values []float64) bool {
	if len(e.others) < 2 {
		return false
	}
	oneFamily := !slices.ContainsFunc(e.names, func(c Cell) bool { return family(c) != family(e.names[0]) })
	onlyCapital := isCapitalised(e.name) && !slices.ContainsFunc(e.names, isCapitalised)
	areRound := func(line []float64) bool {
		return !slices.ContainsFunc(line, func(x float64) bool { return math.Mod(x, 5) != 0 })
	}
	smaller := func(line []float64) bool { return 2*floats.Norm(line, math.Inf(1)) <= slices.Min(values) }
	return oneFamily || onlyCapital || e.cells.counts() && !e.allOthers(slices.IsSorted[[]float64]) ||
		e.allOthers(smaller) || areRound(values) && e.allOthers(func(line []float64) bool { return !areRound(line) }) ||
		e.alone(func(c Cell) bool { return !bytes.ContainsAny(c.Text, ".,/") })
}

func isQuoted(c Cell) bool { return c.Quoted }

func isCapitalised(c Cell) bool {
	first, _ := utf8.DecodeRune(c.Text)
	return unicode.IsUpper(first)
}

// alone reports whether each cell of the edge has a trait that no other cell has.
func (e edge) alone(trait func(Cell) bool) bool {
	return !slices.ContainsFunc(e.cells, func(c Cell) bool { return !trait(c) }) &&
		!slices.ContainsFunc(e.others, func(line series) bool { return slices.ContainsFunc(line, trait) })
}

func (e edge) allOthers(holds func([]float64) bool) bool {
	return !slices.ContainsFunc(e.others, func(line series) bool { return !holds(line.values()) })
}

func hasUnit(c Cell) bool {
	_, unit := cutUnit(c)
	return unit != ""
}

func distinct(values []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
}

// isProgression reports whether there are three values or more, none negative, at equal steps.
func isProgression(values []float64) bool {
	if len(values) < chanceCount || slices.Min(values) < 0 {
		return false
	}
	step := values[1] - values[0]
	for k := 2; k < len(values); k++ {
		if math.Abs(values[k]-values[k-1]-step) > 1e-9*math.Abs(step) {
			return false
		}
	}
	return true
}

// judgeEdges looks at the first row of data if only the rows have labels, and at the
// first column of data if the columns have.
func (l *layout) judgeEdges() error {
	if len(l.body) < 2 {
		return nil
	}
	twoLabels := l.width() == 1 && slices.ContainsFunc(l.outer, func(o outerColumn) bool { return o.isPart })
	if twoLabels || l.header != nil && coordinates.Match(l.top(*l.header, 3).join()) {
		return fmt.Errorf("each row seems to list one entry, after its row and column; lay the entries out as a table, or use %s to read it as it is",
			labelsFlag(l.rowLabels, l.header != nil))
	}
	switch {
	case l.width() < 2:
	case l.header == nil && l.rowLabels:
		e := edge{name: l.body[0].at(l.left), cells: l.top(l.body[0], l.width()), names: l.side(l.body[1:])}
		e.underlined = l.body[0].Number == l.style.underlined
		for _, row := range l.body[1:] {
			e.others = append(e.others, l.top(row, l.width()))
		}
		return l.follow(e, fmt.Sprint("row ", l.body[0].Number), "--labels rows", l.takeHeader)
	case l.header != nil && !l.headerMayBeTitle():
		names := l.top(*l.header, l.width())
		e := edge{name: names[0], cells: column(l.body, l.first()), names: names[1:]}
		for j := l.first() + 1; j < l.right; j++ {
			e.others = append(e.others, column(l.body, j))
			if name := names[j-l.first()]; numbering.Match(name.Text) && column(l.body, j).counts() {
				return fmt.Errorf("column %d, %s, may only number the rows; delete it if so, and use %s if it is data", j+1, quote(name), labelsFlag(l.rowLabels, true))
			}
		}
		place := fmt.Sprint("column ", l.first()+1)
		if !l.rowLabels {
			return l.follow(e, place, "--labels columns", func() { l.rowLabels = true })
		}
		if e.judge() >= undecided && (numbering.Match(e.name.Text) || (headings.Match(e.name.Text) || quantities.Match(e.name.Text)) && isIndex(l.side(l.body))) {
			return fmt.Errorf("%s, %s, may be a second column of labels; delete it if so, and use --labels both if it is data", place, quote(e.name))
		}
	}
	return nil
}

// headerMayBeTitle reports whether the header is likely a title that happens to split
// into a cell for each column, and so says nothing of the first.
func (l *layout) headerMayBeTitle() bool {
	if l.style.delimiter == ' ' {
		return titleWords.Match(series(l.header.Cells).join())
	}
	return l.width() == 2 && l.header.Number+1 < l.body[0].Number
}

func isIndex(s series) bool { return s.countsFrom(0) || s.countsFrom(1) }

// follow acts on the verdict on an edge.
func (l *layout) follow(e edge, place, asData string, takeLabels func()) error {
	switch v := e.judge(); {
	case v == isLabels:
		takeLabels()
	case v == undecided:
		return fmt.Errorf("the numbers of %s, %s, may be labels; use --labels both if so, and %s if they are data", place, quote(e.name), asData)
	case v == probablyData && !e.cells.countsFrom(0): // checkCounting speaks of that one.
		l.doubts = append(l.doubts, fmt.Sprintf("%s, %s, was read as data; if its numbers are labels, use --labels both", place, quote(e.name)))
	}
	return nil
}
