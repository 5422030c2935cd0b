package mps

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/operator"
)

// quadratic collects the entries of Q.
type quadratic struct {
	terms         []term
	bothTriangles bool
}

// term is an entry of Q, moved to the upper triangle.
type term struct {
	i, j     int32
	mirrored bool // it was given as (j, i)
	line     int
	value    float64
}

func (q *quadratic) add(i, j int, value float64, line int) {
	q.terms = append(q.terms, term{int32(min(i, j)), int32(max(i, j)), i > j, line, value})
}

func comparePlaces(a, b term) int { return cmp.Or(cmp.Compare(a.i, b.i), cmp.Compare(a.j, b.j)) }

// matrix returns Q, or nil if it has no entries.
func (q *quadratic) matrix(columns []string) (mat.Matrix, error) {
	slices.SortFunc(q.terms, func(a, b term) int { return cmp.Or(comparePlaces(a, b), cmp.Compare(a.line, b.line)) })
	var rows, cols []int
	var values []float64
	for rest := q.terms; len(rest) > 0; {
		t, count := rest[0], 1
		for count < len(rest) && comparePlaces(t, rest[count]) == 0 {
			count++
		}
		if fault := q.fault(rest[:count]); fault != "" {
			return nil, text.Errorf(rest[count-1].line, 0, "the quadratic entry for %s and %s %s",
				text.Quote(columns[t.i]), text.Quote(columns[t.j]), fault)
		}
		rest = rest[count:]
		if t.value == 0 {
			continue
		}
		rows, cols, values = append(rows, int(t.i)), append(cols, int(t.j)), append(values, t.value)
		if t.i != t.j {
			rows, cols, values = append(rows, int(t.j)), append(cols, int(t.i)), append(values, t.value)
		}
	}
	if len(values) == 0 {
		return nil, nil
	}
	return operator.Sparse(len(columns), len(columns), rows, cols, values)
}

// mirrorTolerance lets the two triangles of QMATRIX differ by rounding.
const mirrorTolerance = 1e-10

// fault says what is wrong with the terms given for one place and its mirror image.
func (q *quadratic) fault(terms []term) string {
	first, last := terms[0], terms[len(terms)-1]
	twice := len(terms) == 2 && first.mirrored != last.mirrored
	switch {
	case len(terms) > 1 && !twice:
		return "is given twice"
	case !q.bothTriangles && twice:
		return "is given in both triangles; QUADOBJ and QSECTION take one, and QMATRIX both"
	case q.bothTriangles && !twice && first.i != first.j && first.value != 0:
		return "has no mirror image; QMATRIX takes both triangles, and QUADOBJ one"
	case math.Abs(first.value-last.value) > mirrorTolerance*math.Abs(first.value):
		return "differs from its mirror image"
	}
	return ""
}
