package experiment

import (
	_ "embed"
	"encoding/csv"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/method"
)

// The paper's four sets of methods, and the added one.
const (
	setCurrent = iota + 1
	setPast
	setMu
	setRMu
	setByCalls
)

const (
	geag, gfeg, gfegPlus, gaeg, gaegPlus = "GEAG", "GFEG", "GFEG+", "GAEG", "GAEG+"
	extragradient, auto                  = "extragradient", "auto"
)

// A choice is a method of one set. What it does not name keeps its default.
type choice struct {
	set  int
	name string
	step float64 // eta L
	shape
}

// A shape holds r and mu of GFEG+ or GAEG+. Zero is the default.
type shape struct{ r, mu float64 }

func (c choice) label() string {
	switch c.set {
	case setMu:
		return fmt.Sprintf("%s mu=%g", c.name, c.mu)
	case setRMu:
		return fmt.Sprintf("%s r=%g mu=%g", c.name, c.r, c.mu)
	}
	return c.name
}

// method returns nil for the default method.
func (c choice) method(lipschitz float64) method.Method {
	eta, o, etaOverLambda := c.step/lipschitz, method.Options{Unchecked: true}, 1.0
	if c.set == setPast {
		o.Direction, etaOverLambda = method.Past, 3
	}
	switch c.name {
	case geag:
		return method.GEAG{Options: o, Eta: eta}
	case gfeg:
		return method.GFEG{Options: o, Eta: eta}
	case gfegPlus:
		return method.GFEGPlus{Options: o, R: c.r, Mu: c.mu, Eta: eta}
	case gaeg:
		return method.GAEG{Options: o, Lambda: eta / etaOverLambda}
	case gaegPlus:
		return method.GAEGPlus{Options: o, R: c.r, Mu: c.mu, Eta: eta}
	case extragradient:
		return method.Extragradient{Eta: eta, Unchecked: true}
	}
	return nil
}

// recorded is the output of [Tune]. To renew it, from the module's root:
//
//	go run ./internal/app/experiment/tune internal/app/experiment/choices.csv
//
//go:embed choices.csv
var recorded string

var choiceColumns = []string{"set", "method", "eta_times_L", "r", "mu", "tuning_residual", "breaks"}

// recordedChoices returns what the search chose, and last the default method.
func recordedChoices() (choices []choice, err error) {
	rows, err := csv.NewReader(strings.NewReader(recorded)).ReadAll()
	number := func(cell string) float64 {
		if cell == "" {
			return 0
		}
		x, fault := strconv.ParseFloat(cell, 64)
		err = errors.Join(err, fault)
		return x
	}
	for i := 1; i < len(rows); i++ {
		row := rows[i]
		choices = append(choices, choice{int(number(row[0])), row[1], number(row[2]), shape{number(row[3]), number(row[4])}})
	}
	if err != nil {
		return nil, fmt.Errorf("choices.csv: %w", err)
	}
	return append(choices, choice{set: setByCalls, name: auto}), nil
}

// row is the inverse of recordedChoices, with the evidence for the choice.
func (c choice) row(residual float64) []string {
	cell := func(x float64) string {
		if x == 0 {
			return ""
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return []string{strconv.Itoa(c.set), c.name, cell(c.step), cell(c.r), cell(c.mu),
		strconv.FormatFloat(residual, 'e', 1, 64), strings.Join(c.breaks(), "; ")}
}

// breaks lists the inequalities of the proven range, for a monotone problem, that
// the choice does not meet.
func (c choice) breaks() (formulas []string) {
	conditions := []method.Condition{{Formula: "eta < 1/L", Left: c.step, Right: 1, Strict: true}}
	if family, ok := c.method(1).(method.Family); ok {
		g, _ := family.Guarantee(1, 0) // Only other constants or options could fail.
		conditions = g.Range
	}
	for _, condition := range conditions {
		if !condition.Holds() {
			formulas = append(formulas, condition.Formula)
		}
	}
	return formulas
}
