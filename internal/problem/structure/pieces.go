package structure

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// List is a Composite made of prepared pieces.
type List []Piece

// Pieces implements Composite.
func (l List) Pieces() []Piece { return l }

// Resolve implements Prox.
func (l List) Resolve(dst, v []float64, step float64) {
	for _, p := range l {
		p.Prox.Resolve(dst[p.Start:p.End:p.End], v[p.Start:p.End:p.End], step)
	}
}

// Polyhedral reports whether the piece is Separable or a Simplex, so that T(x)
// is known there, and coordinates may be held fixed one by one.
func (p Piece) Polyhedral() bool {
	switch p.Prox.(type) {
	case Separable, Simplex:
		return true
	}
	return false
}

// Restrict returns a prepared t on n coordinates with all but the given
// increasing ones held fixed. They must include the whole of each piece that is
// not Polyhedral, and the support of each Simplex.
func Restrict(t Prox, n int, coordinates []int) List {
	var list List
	for _, p := range Pieces(t, n) {
		start, _ := slices.BinarySearch(coordinates, p.Start)
		end, _ := slices.BinarySearch(coordinates, p.End)
		if start < end {
			list = append(list, Piece{start, end, p.restrict(coordinates[start:end])})
		}
	}
	return list
}

func (p Piece) restrict(coordinates []int) Prox {
	if len(coordinates) == p.End-p.Start {
		return p.Prox
	}
	if t, ok := p.Prox.(Separable); ok {
		local := make([]int, len(coordinates))
		for k, i := range coordinates {
			local[k] = i - p.Start
		}
		return t.Restrict(local)
	}
	smaller, _ := p.Prox.(Preparer).Prepare(len(coordinates)) // Only an empty simplex is refused.
	return smaller
}

// Split cuts a prepared t on n coordinates before coordinate at. It reports false
// if t ties the two parts together.
func Split(t Prox, n, at int) (first, second List, ok bool) {
	for _, p := range Pieces(t, n) {
		if _, separable := p.Prox.(Separable); p.Start < at && at < p.End && !separable {
			return nil, nil, false
		}
	}
	all := linear.Indices(n)
	return Restrict(t, n, all[:at]), Restrict(t, n, all[at:]), true
}
