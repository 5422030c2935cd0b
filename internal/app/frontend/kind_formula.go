package frontend

import (
	"fmt"

	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/model/formula"
)

func formulaProblem(m formula.Model) problem {
	present := func(s formula.Solution) answer {
		a := formulaAnswer(m.Variables, s)
		a.table = append(a.table, numberColumn("f", s.F))
		return a
	}
	return problem{
		solver:     solverOf(m, present),
		kind:       "model",
		summary:    fmt.Sprintf("model by formula, %s and %s", count(len(m.Variables), "variable"), count(len(m.Parameters), "parameter")),
		measure:    "residual",
		parameters: m.Parameters,
	}
}

func equationsProblem(system formula.System) problem {
	return problem{
		solver:     solverOf(system, func(s formula.Solution) answer { return formulaAnswer(system.Variables, s) }),
		kind:       "equations",
		summary:    count(len(system.Equations), "equation") + " in " + count(len(system.Variables), "variable"),
		measure:    "residual",
		parameters: system.Parameters,
	}
}

func formulaAnswer(variables []formula.Variable, s formula.Solution) answer {
	names, values := make([]string, len(variables)), make(solutionfile.Object, len(variables))
	for j, v := range variables {
		names[j], values[j] = v.Name, field(v.Name, s.X[j])
	}
	return answer{
		Result:  s.Result,
		value:   noValue,
		lines:   []line{{"variables", list(names, s.X)}},
		details: solutionfile.Object{field("variables", values), field("f", s.F)},
		table:   []solutionfile.Column{labelColumn("name", names), numberColumn("value", s.X)},
	}
}
