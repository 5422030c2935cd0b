package job

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/operator"
)

// A Function is the caller's code. It sets output from input and a few scalars, keeps
// none of them, and reports whether it succeeded.
type Function func(output, input, scalars []float64) (ok bool)

// function returns nil for one that is absent. Once any has failed the run is
// cancelled, and until the solver notices all give NaN without a call.
func (r *run) function(name string) func(output, input, scalars []float64) {
	f := get[Function](r.values, name, "a function")
	if f == nil {
		return nil
	}
	return func(output, input, scalars []float64) {
		if r.failed == "" && !f(output, input, scalars) && r.failed == "" {
			r.failed = name
			r.stop()
		}
		if r.failed != "" {
			kernel.Fill(output, math.NaN())
		}
	}
}

// mapping is a function without scalars.
func (r *run) mapping(name string) func(dst, x []float64) {
	f := r.function(name)
	if f == nil {
		return nil
	}
	return func(dst, x []float64) { f(dst, x, nil) }
}

func (r *run) jacobian() operator.Jacobian {
	return operator.Jacobian{Values: r.mapping("jacobian"), Rows: r.counts("jacobian.rows", 0), Cols: r.counts("jacobian.columns", 0)}
}

// operator is the function F on n variables, with what is known of its Jacobian.
func (r *run) operator(n int) operator.Operator {
	r.require("start")
	f := operator.Func(n, r.mapping("F"))
	if jacobian := r.jacobian(); jacobian.Values != nil || jacobian.Rows != nil {
		return operator.WithJacobian(f, jacobian)
	}
	return f
}
