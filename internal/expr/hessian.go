package expr

import (
	"slices"

	"github.com/extragrad/extragrad/internal/linalg/linear"
)

// hessian computes second derivatives by the chain rule,
//
//	H = sum over nodes f and their operands u, v of  adjoint(f) d²f/du dv  grad(u) grad(v)',
//
// as the sparse product G'CG, a row at a time (Gustavson, "Two fast algorithms for
// sparse matrices", 1978). The rows of G are gradients of operands, and C couples them.
type hessian struct {
	*gradients
	curved   []Node
	coupling []float64 // for each curved node, the adjoint times its xx, xy and yy

	// The products that reach row j are term[first[j]:first[j+1]].
	first []int
	term  []hessianTerm

	places linear.Pattern
	next   []int // scratch for mirroring the lower triangle
}

// A hessianTerm adds coupling times an entry of one gradient times another gradient.
type hessianTerm struct{ coupling, entry, other int32 }

// HessianPattern returns the places, in both triangles, where the Hessian of some
// output can be other than zero. The error is ErrTooDense.
func (e *Evaluator) HessianPattern() (linear.Pattern, error) {
	if e.hessian != nil {
		return e.hessian.places, nil
	}
	h := &hessian{next: make([]int, e.variables)}
	var operands []Node
	for i := Node(e.variables); int(i) < len(e.op); i++ {
		before := len(operands)
		e.couplings(i, func(_ int32, u, v Node) { operands = append(operands, u, v) })
		if len(operands) > before {
			h.curved = append(h.curved, i)
		}
	}
	var err error
	if h.gradients, err = newGradients(&e.nodes, operands); err != nil {
		return linear.Pattern{}, err
	}
	if err := h.listTerms(&e.nodes); err != nil {
		return linear.Pattern{}, err
	}
	if err := h.findPlaces(e.variables); err != nil {
		return linear.Pattern{}, err
	}
	h.coupling = make([]float64, 3*len(h.curved))
	e.hessian = h
	return h.places, nil
}

// couplings visits the ordered pairs of operands in which node i has a second
// derivative, with 0 for xx, 1 for xy and 2 for yy.
func (g *nodes) couplings(i Node, visit func(which int32, u, v Node)) {
	op := g.op[i]
	if !op.curved() {
		return
	}
	x, y := g.operand[g.start[i]], g.operand[g.start[i+1]-1]
	if g.varies(x) && op != Mul && op != Div {
		visit(0, x, x)
	}
	if op >= Mul && g.varies(y) {
		if g.varies(x) {
			visit(1, x, y)
			visit(1, y, x)
		}
		if op != Mul {
			visit(2, y, y)
		}
	}
}

func (h *hessian) listTerms(g *nodes) error {
	count := 0
	for _, i := range h.curved {
		g.couplings(i, func(_ int32, u, _ Node) { count += len(h.pattern(h.root[u])) })
	}
	if count > maxEntries {
		return ErrTooDense
	}
	walk := func(visit func(j int32, term hessianTerm)) {
		for c, i := range h.curved {
			g.couplings(i, func(which int32, u, v Node) {
				for p := h.start[h.root[u]]; p < h.start[h.root[u]+1]; p++ {
					visit(h.index[p], hessianTerm{3*int32(c) + which, p, h.root[v]})
				}
			})
		}
	}
	h.first, h.term = make([]int, g.variables+1), make([]hessianTerm, count)
	walk(func(j int32, _ hessianTerm) { h.first[j]++ })
	for j := range g.variables {
		h.first[j+1] += h.first[j]
	}
	walk(func(j int32, term hessianTerm) {
		h.first[j]--
		h.term[h.first[j]] = term
	})
	return nil
}

func (h *hessian) findPlaces(n int) error {
	p := linear.Pattern{Rows: n, Cols: n, Start: make([]int, n+1)}
	seenBy := make([]int, n) // one more than the last row that has this column
	for j := range n {
		for _, term := range h.term[h.first[j]:h.first[j+1]] {
			for _, k := range h.pattern(term.other) {
				if seenBy[k] <= j {
					seenBy[k] = j + 1
					p.Index = append(p.Index, k)
				}
			}
		}
		if p.Start[j+1] = len(p.Index); len(p.Index) > maxEntries {
			return ErrTooDense
		}
		slices.Sort(p.Index[p.Start[j]:])
	}
	h.places = p
	return nil
}

// Hessian sets dst to the Hessian at x of the sum of weights[i] times output i, laid
// out as HessianPattern, which must have succeeded before. It is exactly symmetric.
func (e *Evaluator) Hessian(dst, x, weights []float64) {
	h := e.hessian
	e.linearize(x)
	h.couple(e, e.adjoints(weights))
	h.update(e)
	row := e.scratch[:e.variables] // zero after the update
	for j := range int32(e.variables) {
		for _, term := range h.term[h.first[j]:h.first[j+1]] {
			if h.coupling[term.coupling] == 0 {
				continue
			}
			w, values := h.coupling[term.coupling]*h.value[term.entry], h.values(term.other)
			for p, k := range h.pattern(term.other) {
				if k > j {
					break
				}
				row[k] += w * values[p]
			}
		}
		p := h.places.Start[j]
		for ; p < h.places.Start[j+1] && h.places.Index[p] <= j; p++ {
			k := h.places.Index[p]
			if dst[p], row[k] = row[k], 0; k < j {
				dst[h.next[k]] = dst[p]
				h.next[k]++
			}
		}
		h.next[j] = p
	}
}

func (h *hessian) couple(e *Evaluator, adjoint []float64) {
	clear(h.coupling)
	for c, i := range h.curved {
		w := adjoint[i]
		if w == 0 {
			continue
		}
		operands := e.operands(i)
		var xx, xy, yy float64
		if x := e.value[operands[0]]; len(operands) == 1 {
			_, xx = unaryDerivatives(e.op[i], x, e.value[i])
		} else {
			xx, xy, yy = binaryHessian(e.op[i], x, e.value[operands[1]], e.value[i], !e.varies(operands[1]))
		}
		h.coupling[3*c], h.coupling[3*c+1], h.coupling[3*c+2] = w*xx, w*xy, w*yy
	}
}
