package problemfile

import (
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/operator"
)

// file returns the matrix file that v names, or nil if v is not a path or the
// file cannot be read.
func (v value) file(use Use) *matrixfile.Table {
	path, ok := v.raw.(string)
	if !ok || !v.given() {
		return nil
	}
	if v.doc.open == nil {
		v.fail("%s names a file, but only inline arrays can be read here", text.Quote(path))
		return nil
	}
	table, err := v.doc.open(path, use)
	switch {
	case err != nil && strings.ContainsFunc(path, unicode.IsControl):
		v.fail("the path was read as %s: %s", text.Quote(path), backslashAdvice)
		return nil
	case err != nil:
		v.fail("%w", err)
		return nil
	case table != nil && len(table.Notes) > 0:
		v.doc.notes = append(v.doc.notes, path+": "+strings.Join(table.Notes, "; "))
	}
	return table
}

// matrix reads an array of rows or a matrix file. It is nil if v is omitted.
func (v value) matrix(use Use) mat.Matrix {
	if table := v.file(use); table != nil {
		return table.Matrix
	}
	rows := v.items("an array of rows, or the path of a matrix file")
	var entries []float64
	for i, raw := range rows {
		row, ok := raw.([]any)
		if !ok {
			v.fail("row %d is %s; write a matrix as rows, such as [[1, 2], [3, 4]]", i+1, describe(raw))
			return nil
		}
		if len(row) == 0 {
			v.fail("row %d is empty", i+1)
		} else if len(row)*i != len(entries) {
			v.fail("row %d has length %d, but row 1 has length %d", i+1, len(row), len(entries)/i)
		}
		for j, raw := range row {
			x, err := finite.convert(raw)
			if err != nil {
				v.fail("row %d, column %d: %w", i+1, j+1, err)
			}
			entries = append(entries, x)
		}
	}
	if !v.given() {
		return nil
	}
	return mat.NewDense(len(rows), len(entries)/len(rows), entries)
}

// vector reads an array or a file of one row or column. It is nil if v is omitted.
func (v value) vector(s span) []float64 {
	use := Data
	if s == extended {
		use = Bounds
	}
	if table := v.file(use); table != nil {
		vector, err := table.Vector()
		if err != nil {
			v.fail("%s: %w", v.raw, err)
		}
		return vector
	}
	var vector []float64
	for i, raw := range v.items("an array of numbers, or the path of a matrix file") {
		x, err := s.convert(raw)
		if err != nil {
			v.fail("entry %d: %w", i+1, err)
		}
		vector = append(vector, x)
	}
	return vector
}

func (v value) items(want string) []any {
	items := as[[]any](v, want)
	if len(items) == 0 && v.given() {
		v.fail("the array is empty")
	}
	return items
}

// isNumber tells a number, which a string may also spell, from an array or a path.
func (v value) isNumber() bool {
	switch raw := v.raw.(type) {
	case float64:
		return true
	case string:
		_, err := text.NumberOrInf(strings.TrimSpace(raw))
		return err == nil
	}
	return false
}

// A size is the number of coordinates in a part of x. The first term to show it
// fixes it, and the others must agree.
type size struct {
	n    int
	from string
}

func (s *size) agree(v value, n int, unit string) {
	switch {
	case !v.given():
	case s.n == 0:
		s.n, s.from = n, v.place.String()
	case s.n != n:
		v.fail("the number of %s is %d, but %s calls for %d", unit, n, s.from, s.n)
	}
}

// matrix reads a matrix with s rows and the given number of columns.
func (s *size) matrix(v value, columns *size, use Use) mat.Matrix {
	m := v.matrix(use)
	if m == nil {
		return nil
	}
	r, c := m.Dims()
	if s == columns && r != c {
		v.fail("the matrix is %d by %d, but must be square", r, c)
	}
	s.agree(v, r, "rows")
	columns.agree(v, c, "columns")
	return m
}

// vector reads a vector of size s. Once s is known, one number stands for a
// vector filled with it.
func (s *size) vector(v value, sp span) []float64 {
	if v.isNumber() && s.n > 0 {
		return slices.Repeat([]float64{v.number(sp, 0)}, s.n)
	}
	vector := v.vector(sp)
	s.agree(v, len(vector), "entries")
	return vector
}

// require fails at v if no term has fixed the size.
func (s *size) require(v value, terms string) {
	if s.n == 0 {
		v.fail("nothing gives the number of variables; add %s", terms)
	}
}

// orZero returns m, or the zero matrix that an omitted m stands for.
func orZero(m mat.Matrix, rows, columns size) mat.Matrix {
	if m == nil {
		m, _ = operator.Sparse(rows.n, columns.n, nil, nil, nil) // It fails only on a size that require has refused.
	}
	return m
}
