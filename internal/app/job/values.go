package job

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// values hands out a job's values by type. It keeps the first fault, so that a
// builder needs no checks of its own. A value that is absent or faulty is zero.
type values struct {
	all   map[string]any
	asked map[string]bool
	err   error
}

func newValues(all map[string]any) *values { return &values{all: all, asked: map[string]bool{}} }

func (v *values) failf(format string, args ...any) {
	if v.err == nil {
		v.err = fmt.Errorf(format, args...)
	}
}

// finish returns the first fault, or else names a value that nothing asked for.
func (v *values) finish() error {
	for _, name := range slices.Sorted(maps.Keys(v.all)) {
		if !v.asked[name] {
			v.failf("%s does not apply to this problem", name)
		}
	}
	return v.err
}

func (v *values) has(name string) bool { return v.all[name] != nil }

func (v *values) require(names ...string) {
	for _, name := range names {
		if !v.has(name) {
			v.failf("%s is missing", name)
		}
	}
}

// below lists, in order, what follows "prefix." in the names that begin so.
func (v *values) below(prefix string) (rests []string) {
	for name := range v.all {
		if rest, ok := strings.CutPrefix(name, prefix+"."); ok {
			rests = append(rests, rest)
		}
	}
	slices.Sort(rests)
	return rests
}

func is[T any](v *values, name string) bool {
	_, ok := v.all[name].(T)
	return ok
}

func get[T any](v *values, name, want string) T {
	v.asked[name] = true
	value, ok := v.all[name].(T)
	if err, faulty := v.all[name].(error); faulty {
		v.failf("%s: %w", name, err)
	} else if !ok && v.has(name) {
		v.failf("%s must be %s", name, want)
	}
	return value
}

func (v *values) text(name string) string       { return get[string](v, name, "a text") }
func (v *values) vector(name string) []float64  { return get[[]float64](v, name, "a vector") }
func (v *values) matrix(name string) mat.Matrix { return get[mat.Matrix](v, name, "a matrix") }
func (v *values) flag(name string) bool         { return v.number(name, 0) != 0 }

// number takes a vector of length 1.
func (v *values) number(name string, absent float64) float64 {
	x := get[[]float64](v, name, "a number")
	if len(x) == 1 {
		return x[0]
	}
	if x != nil {
		v.failf("%s must be one number, not %d", name, len(x))
	}
	return absent
}

// positive is 0 for a value that is absent.
func (v *values) positive(name string) float64 {
	x := v.number(name, 0)
	if v.has(name) && !(x > 0) {
		v.failf("%s is %g; it must be positive", name, x)
	}
	return x
}

// largestCount is where a float64 stops holding every whole number.
const largestCount = min(1<<53, math.MaxInt/2)

func (v *values) whole(name string, x float64, least int) int {
	if !(x >= float64(least)) || x != math.Trunc(x) {
		v.failf("%s is %g; it must be a whole number, at least %d", name, x, least)
		return least
	}
	return int(min(x, largestCount))
}

// count is 0 for a value that is absent.
func (v *values) count(name string, least int) int {
	if !v.has(name) {
		return 0
	}
	return v.whole(name, v.number(name, 0), least)
}

func (v *values) counts(name string, least int) (counts []int) {
	for _, x := range v.vector(name) {
		counts = append(counts, v.whole("an entry of "+name, x, least))
	}
	return counts
}

// spread lets one number stand for a vector of n.
func (v *values) spread(name string, n int) []float64 {
	x := v.vector(name)
	if len(x) == 1 {
		return slices.Repeat(x, n)
	}
	return x
}

// choice returns one of the words, in any letter case, or the first if none is given.
func (v *values) choice(name string, words []string) string {
	given := v.text(name)
	if word := strings.ToLower(given); slices.Contains(words, word) {
		return word
	}
	if v.has(name) {
		v.failf("%s is %q; want one of %s", name, given, strings.Join(words, ", "))
	}
	return words[0]
}

// Dense returns a value for [Job.Set] that shares data, which holds a matrix row by row or
// else column by column.
func Dense(rows, columns int, data []float64, byColumns bool) any {
	switch {
	case rows == 0 || columns == 0:
		return errEmpty(rows, columns)
	case byColumns:
		return mat.NewDense(columns, rows, data).T()
	}
	return mat.NewDense(rows, columns, data)
}

// Sparse returns a value for [Job.Set] with a copy of the entries.
func Sparse(rows, columns int, i, j []int32, entries []float64) any {
	if rows == 0 || columns == 0 {
		return errEmpty(rows, columns)
	}
	m, err := linear.NewSparse(rows, columns, i, j, entries)
	if err != nil {
		return err
	}
	return m
}

func errEmpty(rows, columns int) error {
	return fmt.Errorf("the matrix is empty (%d x %d)", rows, columns)
}
