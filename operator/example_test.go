package operator_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/operator"
)

func at(f operator.Operator, x ...float64) []float64 {
	fx := make([]float64, f.Dim())
	f.Apply(fx, x)
	return fx
}

func ExampleFunc() {
	rotation := operator.Func(2, func(dst, x []float64) { dst[0], dst[1] = x[1], -x[0] })
	fx := make([]float64, 2)
	rotation.Apply(fx, []float64{1, 2})
	fmt.Println(fx)
	// Output: [2 -1]
}

func ExampleFixedPoint() {
	f := operator.FixedPoint(1, func(dst, x []float64) { dst[0] = x[0]/2 + 1 })
	fmt.Println(at(f, 0), at(f, 2))
	// Output: [-1] [0]
}

func ExampleGradients() {
	// f(u, v) = uv.
	f := operator.Gradients(1, 1,
		func(dst, _, v []float64) { dst[0] = v[0] },
		func(dst, u, _ []float64) { dst[0] = u[0] })
	fmt.Println(at(f, 3, 5))
	// Output: [5 -3]
}

func ExampleAffine() {
	f := operator.Affine(mat.NewDense(2, 2, []float64{2, 1, -1, 2}), []float64{-3, -1})
	fmt.Println(at(f, 1, 1))
	// Output: [0 0]
}

func ExampleSaddle() {
	// min over u, max over v of u^2 + u (3 v0 + 4 v1).
	a, k := mat.NewSymDense(1, []float64{2}), mat.NewDense(1, 2, []float64{3, 4})
	fmt.Println(at(operator.Saddle(a, k, nil, nil), 1, 1, 1))
	// Output: [9 -3 -4]
}

func ExampleSparse() {
	m, err := operator.Sparse(3, 3, []int{0, 2}, []int{2, 0}, []float64{5, -5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(at(operator.Affine(m, nil), 1, 2, 3))
	// Output: [15 0 -5]
}

func ExampleNorm() {
	norm, err := operator.Norm(mat.NewDense(1, 2, []float64{3, 4}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", norm)
	// Output: 5.0
}

func ExampleRho() {
	// A rotation that also pushes outwards is not monotone.
	rho, err := operator.Rho(mat.NewDense(2, 2, []float64{-1, 3, -3, -1}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", rho)
	// Output: 0.100
}

func ExampleWithJacobian() {
	f := operator.Func(2, func(dst, x []float64) { dst[0], dst[1] = 8-x[1]*x[1]*x[1], x[0]-x[1] })
	f = operator.WithJacobian(f, operator.Jacobian{
		Rows:   []int{0, 1, 1},
		Cols:   []int{1, 0, 1},
		Values: func(dst, x []float64) { dst[0], dst[1], dst[2] = -3*x[1]*x[1], 1, -1 },
	})
	result, err := extragrad.Solve(context.Background(), extragrad.Problem{F: f}, extragrad.Settings{Start: []float64{1, 1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.6f\n", result.Status, result.X)
	// Output: solved: [2.000000 2.000000]
}
