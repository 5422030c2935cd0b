package formula

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
	"github.com/extragrad/extragrad/internal/problem/subgradient"
	"github.com/extragrad/extragrad/prox"
)

// Solution is a point of a Model. Its Accuracy is the residual itself: the
// Euclidean norm of F, without the entries whose sign a bound allows.
type Solution struct {
	extragrad.Result

	// Values holds X by the names of the variables.
	Values map[string]float64

	// F holds the value of each formula at X.
	F []float64
}

// Solve looks for a solution of m. The error for a faulty formula names its
// variable and the column. A named method needs no Lipschitz constant: one is
// estimated as it runs.
func (m Model) Solve(ctx context.Context, settings extragrad.Settings) (Solution, error) {
	s, err := compile(m)
	if err != nil {
		return Solution{}, err
	}
	if settings.Start == nil {
		settings.Start = s.start
	}
	if !linear.IsNil(settings.Method) {
		settings.Method = estimating{settings.Method}
	}
	result, err := extragrad.Solve(ctx, extragrad.Problem{F: s, T: prox.Box(s.lower, s.upper)}, settings)
	if err != nil {
		return Solution{}, err
	}
	solution := s.solution(result)
	if fault := s.undefined(solution.F); fault != "" {
		solution.Message = fault + " at the start; start where it is defined"
	}
	return solution, nil
}

// Check measures x without solving, and leaves the Status zero. If x breaks its
// bounds, the residual is that of the nearest point within them, and the Accuracy
// also counts the distance to that point.
func (m Model) Check(x []float64) (Solution, error) {
	s, err := compile(m)
	if err != nil {
		return Solution{}, err
	}
	if len(x) != s.Dim() {
		return Solution{}, fmt.Errorf("formula: the point has %d values, and the model %d variables", len(x), s.Dim())
	}
	if i := kernel.FirstNotFinite(x); i >= 0 {
		return Solution{}, fmt.Errorf("formula: the value of %s is %v", text.Quote(s.variables[i].Name), x[i])
	}
	result, err := s.measure(x)
	if err != nil {
		return Solution{}, err
	}
	return s.solution(result), nil
}

func (s *system) measure(x []float64) (extragrad.Result, error) {
	n := len(x)
	box, err := prox.Prepare(prox.Box(s.lower, s.upper), n)
	if err != nil {
		return extragrad.Result{}, err
	}
	inside, f, xi := make([]float64, n), make([]float64, n), make([]float64, n)
	box.Resolve(inside, x, 1)
	s.Apply(f, inside)
	result := extragrad.Result{X: slices.Clone(x), Residual: math.Inf(1), Message: s.undefined(f), Evaluations: 1}
	if result.Message == "" {
		subgradient.New(box, n).Nearest(xi, inside, f)
		floats.Add(f, xi)
		result.Residual = floats.Norm(f, 2)
	}
	result.Accuracy = math.Hypot(result.Residual, floats.Distance(x, inside, 2))
	return result, nil
}

func (s *system) solution(result extragrad.Result) Solution {
	solution := Solution{Result: result, Values: make(map[string]float64, s.Dim()), F: make([]float64, s.Dim())}
	s.Apply(solution.F, result.X)
	for i, v := range s.variables {
		solution.Values[v.Name] = result.X[i]
	}
	return solution
}

// undefined names the first formula whose value in f is not finite, if there is one.
func (s *system) undefined(f []float64) string {
	i := kernel.FirstNotFinite(f)
	if i < 0 {
		return ""
	}
	return fmt.Sprintf("the formula of %s is %v", text.Quote(s.variables[i].Name), f[i])
}
