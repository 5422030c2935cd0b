package method_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/method"
	"github.com/extragrad/extragrad/operator"
)

// saddle is the optimality condition of min over u, max over v of (u - 1)(v - 2).
var saddle = extragrad.Problem{
	F:         operator.Func(2, func(dst, x []float64) { dst[0], dst[1] = x[1]-2, 1-x[0] }),
	Lipschitz: 1,
}

func Example() {
	res, err := extragrad.Solve(context.Background(), saddle, extragrad.Settings{
		Method: method.GAEGPlus{Options: method.Options{Direction: method.Past}, R: 10},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", res.Status, res.X)
	// Output: solved at [1.0000 2.0000]
}

func ExampleGuarantee() {
	const lipschitz, rho, distance, firstResidual = 2, 0.1, 1, 2
	g, err := method.GFEG{}.Guarantee(lipschitz, rho)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("eta:", g.Parameters["eta"], "beta:", g.Parameters["beta"])
	fmt.Printf("residual at iteration 1000: at most %.4f\n", g.Bound(1000, distance, firstResidual))

	if g, err = (method.GFEG{Eta: 0.6}).Guarantee(lipschitz, rho); err != nil {
		log.Fatal(err)
	}
	fmt.Println(g.Admissible())
	// Output:
	// eta: 0.5 beta: 0.2
	// residual at iteration 1000: at most 0.0093
	// outside the proven range: it needs eta <= 1/L (the sides are 0.6 and 0.5)
}

// F is a known rotation G plus a small costly term. The direction corrects Fy by the
// change in G alone, so an iteration calls F once.
func ExampleCustomDirection() {
	problem := extragrad.Problem{
		F: operator.Func(2, func(dst, x []float64) {
			dst[0], dst[1] = x[1]-2+0.1*math.Tanh(x[0]-1), 1-x[0]+0.1*math.Tanh(x[1]-2)
		}),
		Lipschitz: 1.1,
	}
	direction := &method.CustomDirection{
		// F - G changes by at most 0.1 |x - y|, and F by at least 0.9 |x - y|.
		Kappa: 1.0 / 81,
		Compute: func(u []float64, it *method.Iteration) {
			u[0] = it.Fy[0] + it.X[1] - it.Y[1]
			u[1] = it.Fy[1] - it.X[0] + it.Y[0]
		},
		Check: true,
	}
	res, err := extragrad.Solve(context.Background(), problem, extragrad.Settings{
		Method: method.GAEGPlus{Options: method.Options{Custom: direction}, R: 10},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", res.Status, res.X)
	// Output: solved at [1.0000 2.0000]
}

// forwardBackward is x' = J(x - eta Fx), which suits a strongly monotone F.
type forwardBackward struct{ eta float64 }

func (m forwardBackward) Start(s method.Setup) (method.Run, error) {
	if !(m.eta > 0) {
		return nil, errors.New("eta must be positive")
	}
	n := len(s.X)
	r := &forwardBackwardRun{Setup: s, eta: m.eta, g: append([]float64{}, s.X...)}
	r.at = method.Point{X: make([]float64, n), Xi: make([]float64, n), Fx: make([]float64, n)}
	r.backward()
	return r, nil
}

type forwardBackwardRun struct {
	method.Setup
	eta float64
	g   []float64
	at  method.Point
}

func (r *forwardBackwardRun) Step() (float64, error) {
	for i := range r.g {
		r.g[i] = r.at.X[i] - r.eta*r.at.Fx[i]
	}
	return r.backward(), nil
}

// backward moves to J(g), where (g - x)/eta lies in T(x), and returns the residual.
func (r *forwardBackwardRun) backward() (residual float64) {
	r.T.Resolve(r.at.X, r.g, r.eta)
	r.F.Apply(r.at.Fx, r.at.X)
	for i := range r.g {
		r.at.Xi[i] = (r.g[i] - r.at.X[i]) / r.eta
		residual = math.Hypot(residual, r.at.Fx[i]+r.at.Xi[i])
	}
	return residual
}

func (r *forwardBackwardRun) Point() method.Point { return r.at }

// A method from outside only steps. Solve counts, checks and stops it.
func ExampleMethod() {
	problem := extragrad.Problem{
		F: operator.Func(2, func(dst, x []float64) { dst[0], dst[1] = 2*x[0]+x[1]-4, 2*x[1]-x[0]-3 }),
	}
	res, err := extragrad.Solve(context.Background(), problem, extragrad.Settings{Method: forwardBackward{eta: 0.4}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.4f\n", res.Status, res.X)
	// Output: solved at [1.0000 2.0000]
}
