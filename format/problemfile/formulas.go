package problemfile

import (
	"math"

	"github.com/extragrad/extragrad/model/formula"
)

func readModel(top value) *formula.Model {
	t := top.table("kind", "parameters", "variable")
	m := &formula.Model{Parameters: readParameters(t["parameters"])}
	for _, v := range t["variable"].required().list() {
		m.Variables = append(m.Variables, readVariable(v, "f"))
	}
	return m
}

func readEquations(top value) *formula.System {
	t := top.table("kind", "equations", "parameters", "variable")
	s := &formula.System{Parameters: readParameters(t["parameters"])}
	for _, v := range t["variable"].required().list() {
		s.Variables = append(s.Variables, readVariable(v))
	}
	equations := t["equations"].required()
	for i, raw := range equations.items("an array of strings") {
		s.Equations = append(s.Equations, equations.at(i+1, raw).text())
	}
	return s
}

func readParameters(v value) map[string]float64 {
	parameters := map[string]float64{}
	entries, names := v.entries()
	for _, name := range names {
		parameters[name] = entries[name].number(finite, 0)
	}
	return parameters
}

// readVariable requires the key of a formula, if it is given one.
func readVariable(v value, formulaKey ...string) formula.Variable {
	t := v.table(append([]string{"name", "lower", "upper", "start"}, formulaKey...)...)
	variable := formula.Variable{Name: t["name"].required().text()}
	for _, key := range formulaKey {
		variable.F = t[key].required().text()
	}
	variable.Start = t["start"].number(finite, 0)
	lower, upper := t["lower"].number(extended, math.Inf(-1)), t["upper"].number(extended, math.Inf(1))
	if lower > upper || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		v.fail("no number lies between the bounds %v and %v", lower, upper)
	}
	variable.Lower, variable.Upper = &lower, &upper
	return variable
}
