package formula

import (
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/expr"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/kernel"
)

// A system is a compiled Model. It has one evaluator, and so serves one goroutine.
type system struct {
	variables           []Variable
	formulas            []expr.Node
	lower, upper, start []float64
	evaluator           *expr.Evaluator
}

func compile(m Model) (*system, error) {
	if len(m.Variables) == 0 {
		return nil, errors.New("formula: the model has no variables")
	}
	names, err := newScope(m)
	if err != nil {
		return nil, fmt.Errorf("formula: %w", err)
	}
	s := &system{variables: m.Variables}
	for _, v := range m.Variables {
		if err := s.add(v, names); err != nil {
			return nil, fmt.Errorf("formula: variable %s: %w", text.Quote(v.Name), err)
		}
	}
	s.evaluator = expr.NewEvaluator(names.Graph(s.formulas...))
	return s, nil
}

func (s *system) add(v Variable, names scope) error {
	lower, upper := bound(v.Lower, math.Inf(-1)), bound(v.Upper, math.Inf(1))
	if !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return fmt.Errorf("no number lies between the bounds %v and %v", lower, upper)
	}
	if !kernel.Finite(v.Start) {
		return fmt.Errorf("the start is %v", v.Start)
	}
	node, err := parse(v.F, names)
	if err != nil {
		return err
	}
	s.formulas = append(s.formulas, node)
	s.lower, s.upper, s.start = append(s.lower, lower), append(s.upper, upper), append(s.start, v.Start)
	return nil
}

func bound(given *float64, absent float64) float64 {
	if given == nil {
		return absent
	}
	return *given
}

// Dim returns the number of variables.
func (s *system) Dim() int { return len(s.formulas) }

// Apply sets dst to the values of the formulas at x.
func (s *system) Apply(dst, x []float64) { s.evaluator.Values(dst, x) }
