package expr

import "github.com/extragrad/extragrad/internal/linalg/linear"

type jacobian struct {
	*gradients
	places linear.Pattern
}

// JacobianPattern returns the places where the Jacobian can be other than zero, with a
// row for each output. The error is ErrTooDense.
func (e *Evaluator) JacobianPattern() (linear.Pattern, error) {
	if e.jacobian != nil {
		return e.jacobian.places, nil
	}
	d, err := newGradients(&e.nodes, e.outputs)
	if err != nil {
		return linear.Pattern{}, err
	}
	p := linear.Pattern{Rows: len(e.outputs), Cols: e.variables, Start: make([]int, len(e.outputs)+1)}
	for k, i := range e.outputs {
		if p.Start[k+1] = p.Start[k] + len(d.pattern(d.root[i])); p.Start[k+1] > maxEntries {
			return linear.Pattern{}, ErrTooDense
		}
	}
	p.Index = make([]int32, p.Start[p.Rows])
	for k, i := range e.outputs {
		copy(p.Index[p.Start[k]:], d.pattern(d.root[i]))
	}
	e.jacobian = &jacobian{d, p}
	return p, nil
}

// Jacobian sets dst to the Jacobian at x, laid out as JacobianPattern, which must have
// succeeded before.
func (e *Evaluator) Jacobian(dst, x []float64) {
	e.linearize(x)
	d := e.jacobian
	d.update(e)
	for k, i := range e.outputs {
		copy(dst[d.places.Start[k]:], d.values(d.root[i]))
	}
}
