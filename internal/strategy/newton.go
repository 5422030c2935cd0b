package strategy

import (
	"math"
	"slices"

	"github.com/extragrad/extragrad/internal/firstorder/control"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/structure"
	"github.com/extragrad/extragrad/method"
)

const (
	// regularisation, times a row's largest entry, is added to the diagonal. That
	// makes a singular monotone system solvable, and picks a solution near the point.
	regularisation = 1e-12

	// If the regularisation bears more than mostBorne of the residual, the face has
	// no solution, and the step would be a huge one along a null vector.
	mostBorne = 1e-3

	// leastShare of a step is the shortest that is tried.
	leastShare = 1e-3

	// readyOrder is the largest system whose storage is set aside in advance.
	readyOrder = 128
)

// newton solves the linearised problem on one face of a polyhedral T: for the
// coordinates that are free or want to move, with the others held.
type newton struct {
	*face
	slopes slopes

	chosen      []int
	sums        [][2]int // the runs of chosen that share a simplex
	system, rhs []float64
	added       []float64 // to the diagonal
	from, moved []float64
}

func newNewton(s method.Setup, slopes slopes) *newton {
	n := len(s.X)
	f := newFace(s)
	order := n + len(f.pieces)
	ready := min(order, readyOrder)
	return &newton{
		face: f, slopes: slopes, chosen: make([]int, 0, n), sums: make([][2]int, 0, len(f.pieces)),
		system: make([]float64, ready*ready), rhs: make([]float64, order),
		added: make([]float64, n), from: make([]float64, n), moved: make([]float64, n),
	}
}

// choose picks the face of a completed p, and returns the order of its system.
func (s *newton) choose(p *sample) int {
	s.locate(p)
	s.chosen, s.sums = s.chosen[:0], s.sums[:0]
	for _, piece := range s.pieces {
		first := len(s.chosen)
		for i := piece.Start; i < piece.End; i++ {
			if s.slack[i] < 0 {
				s.chosen = append(s.chosen, i)
			}
		}
		if _, ok := piece.Prox.(structure.Simplex); ok && first < len(s.chosen) {
			s.sums = append(s.sums, [2]int{first, len(s.chosen)})
		}
	}
	return len(s.chosen) + len(s.sums)
}

// step moves p to the solution on the chosen face, brought back into the domain, or
// part of the way if F is not finite there or |x| exceeds farthest. It reports
// false if it cannot.
func (s *newton) step(p *sample, farthest float64) bool {
	order := len(s.chosen) + len(s.sums)
	s.system = slices.Grow(s.system[:0], order*order)[:order*order]
	s.assemble(order, p)
	rhs := s.rhs[:order]
	clear(rhs)
	for k, i := range s.chosen {
		rhs[k] = -(p.fx[i] + p.xi[i])
	}
	force := kernel.MaxAbs(rhs)
	if order == 0 || !linear.SolveDense(s.system, order, rhs) {
		return false
	}
	for k := range s.chosen {
		if s.added[k]*math.Abs(rhs[k]) > mostBorne*force {
			return false
		}
	}
	copy(s.from, p.x)
	for share := 1.0; share >= leastShare; share /= 2 {
		copy(s.moved, s.from)
		for k, i := range s.chosen {
			s.moved[i] += share * rhs[k]
		}
		if s.setup.T.Resolve(p.x, s.moved, control.TinyStep); kernel.Norm(p.x) <= farthest {
			if s.complete(p, nil); p.finite() {
				return true
			}
		}
	}
	return false
}

// assemble gathers the chosen rows and columns of the Jacobian, bordered for each
// simplex by a row that keeps its sum and a column for its multiplier.
func (s *newton) assemble(order int, p *sample) {
	clear(s.system)
	largest := 0.0
	s.slopes.gather(s.system, order, s.chosen, p)
	for k := range s.chosen {
		s.added[k] = kernel.MaxAbs(s.system[k*order:][:len(s.chosen)])
		largest = max(largest, s.added[k])
	}
	if largest == 0 {
		largest = 1
	}
	for k, size := range s.added[:len(s.chosen)] {
		if size == 0 {
			size = largest
		}
		s.added[k] = regularisation * size
		s.system[k*order+k] += s.added[k]
	}
	for c, run := range s.sums {
		border := len(s.chosen) + c
		for k := run[0]; k < run[1]; k++ {
			s.system[k*order+border], s.system[border*order+k] = largest, -largest
		}
	}
}
