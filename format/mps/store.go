package mps

import (
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// store adds a record of the current section to the draft.
func (p *parser) store(r record) error {
	switch p.section {
	case "ROWS":
		return p.storeRow(r)
	case "COLUMNS":
		return p.storeEntries(r)
	case "RHS", "RANGES":
		return p.storeSides(r)
	case "BOUNDS":
		if p.inFirstSet(r.name) {
			p.storeBound(r)
		}
		return nil
	}
	for _, e := range r.pairs[:r.count] {
		p.quadratic.add(r.column, e.index, e.value, p.lines.Line())
	}
	return nil
}

func (p *parser) storeRow(r record) error {
	name := string(r.name)
	switch {
	case p.rows.has(r.name):
		return fmt.Errorf("row %s is declared twice", text.Quote(name))
	case r.kind != "N":
		p.kinds = append(p.kinds, r.kind[0])
		p.sides, p.ranges = append(p.sides, math.NaN()), append(p.ranges, math.NaN())
		return p.rows.add(name)
	case p.objectiveName == "" || p.objectiveName == name:
		p.rows.indices[name], p.objectiveName, p.hasObjective = objectiveRow, name, true
	default:
		p.rows.indices[name] = ignoredRow
	}
	return nil
}

func (p *parser) storeEntries(r record) error {
	if r.kind != "" {
		p.marked = r.kind == "INTORG"
		return nil
	}
	if n := len(p.cost); n == 0 || p.columns.list[n-1] != string(r.name) {
		if err := p.beginColumn(r.name); err != nil {
			return err
		}
	}
	for _, e := range r.pairs[:r.count] {
		fresh := true
		switch e.index {
		case ignoredRow:
		case objectiveRow:
			cost := &p.cost[len(p.cost)-1]
			fresh, *cost = !given(*cost), e.value
		default:
			fresh = p.constraints.add(e.index, e.value)
		}
		if !fresh {
			return fmt.Errorf("column %s has two entries in row %s", text.Quote(r.name), p.rowName(e.index))
		}
	}
	return nil
}

func (p *parser) beginColumn(name []byte) error {
	if p.columns.has(name) {
		return fmt.Errorf("column %s appears again after others; its entries must stand together", text.Quote(name))
	}
	nan := math.NaN()
	p.cost, p.lower, p.upper = append(p.cost, nan), append(p.lower, nan), append(p.upper, nan)
	p.integer = append(p.integer, p.marked)
	p.constraints.beginColumn(len(p.kinds))
	return p.columns.add(string(name))
}

func (p *parser) rowName(index int) string {
	if index == objectiveRow {
		return text.Quote(p.objectiveName)
	}
	return text.Quote(p.rows.list[index])
}

// inFirstSet reports whether a line belongs to the first set of its section. The others
// are alternatives to it, which the format leaves to be chosen by name.
func (p *parser) inFirstSet(name []byte) bool {
	if p.set == "" {
		p.set = string(name)
	}
	if len(name) == 0 || p.set == string(name) {
		return true
	}
	if !p.skipping {
		p.skipping = true
		p.notes = append(p.notes, fmt.Sprintf("%s has several sets; the first, %s, is used and %s is ignored, with any others; some solvers merge them",
			p.section, text.Quote(p.set), text.Quote(name)))
	}
	return false
}

func (p *parser) storeSides(r record) error {
	for _, e := range r.pairs[:r.count] {
		var target *float64
		switch {
		case e.index >= 0 && p.section == "RHS":
			target = &p.sides[e.index]
		case e.index >= 0:
			target = &p.ranges[e.index]
		case e.index == objectiveRow && p.section == "RHS":
			target = &p.objectiveSide
		default:
			continue
		}
		if !p.inFirstSet(r.name) {
			return nil
		}
		if e.index == objectiveRow && math.IsInf(e.value, 0) {
			return errors.New("the constant of the objective is infinite")
		}
		if given(*target) && *target != e.value {
			return fmt.Errorf("row %s has two values in %s", p.rowName(e.index), p.section)
		}
		*target = e.value
	}
	return nil
}

func (p *parser) storeBound(r record) {
	lower, upper, value := &p.lower[r.column], &p.upper[r.column], r.pairs[0].value
	oldLower, oldUpper := *lower, *upper
	switch r.kind {
	case "LO", "LI":
		*lower = value
	case "UP", "UI":
		*upper = value
	case "FX":
		*lower, *upper = value, value
	case "FR":
		*lower, *upper = math.Inf(-1), math.Inf(1)
	case "MI":
		*lower = math.Inf(-1)
	case "PL":
		*upper = math.Inf(1)
	case "BV":
		*lower, *upper = 0, 1
	}
	if r.kind == "LI" || r.kind == "UI" || r.kind == "BV" {
		p.integer[r.column] = true
	}
	// FR and then UP, say, is no contradiction.
	replaced := func(old, bound float64) bool { return given(old) && !math.IsInf(old, 0) && old != bound }
	if replaced(oldLower, *lower) || replaced(oldUpper, *upper) {
		p.boundTwice = append(p.boundTwice, p.columns.list[r.column])
	}
}
