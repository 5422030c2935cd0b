package lp

import (
	"bytes"
	"math"
	"strconv"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// infinity is the size from which the format takes a limit as infinite.
const infinity = 1e20

// interval is a pair of limits.
type interval struct{ lower, upper float64 }

// limit applies "... relation value". It reports whether some number can meet that.
func (v *interval) limit(relation, value float64) bool {
	if math.Abs(value) >= infinity {
		value *= math.Inf(1)
	}
	if relation >= 0 {
		v.lower = value
	}
	if relation <= 0 {
		v.upper = value
	}
	return !math.IsNaN(value) && !math.IsInf(v.lower, 1) && !math.IsInf(v.upper, -1)
}

func (p *parser) expectRelation() float64 {
	if p.kind != relation {
		p.fail("expected +, -, <=, >= or =, found %v", p.token)
	}
	value := p.value
	p.next()
	return value
}

// readConstraint reads "sum relation sum", or a range "number relation sum relation number".
// The last sum ends with its line, since the next constraint may open with a sign.
func (p *parser) readConstraint() {
	labelled, rowName, line := p.kind == label, "", p.lines.Line()
	if labelled {
		rowName = string(bytes.TrimSpace(p.text[:len(p.text)-1]))
		p.next()
	}
	if rowName == "" {
		rowName = "R" + strconv.Itoa(len(p.rowNames)+1)
	}
	if len(p.rowNames) == text.MaxDimension {
		p.fail("more than %d rows", text.MaxDimension)
	}
	p.rowNames = append(p.rowNames, rowName)
	from := len(p.entries.values)
	left := p.readSum(1, true)
	if p.kind == ',' && left.terms == 1 && left.variables == 1 && p.err == nil && p.entries.values[from] == 1 {
		// A textbook lists "x, y >= 0" among the constraints.
		first := p.entries.columns[from]
		p.rowNames, p.entries = p.rowNames[:len(p.rowNames)-1], p.entries.first(from)
		p.readLimits(first)
		return
	}
	direction := p.expectRelation()
	// With no variable on the left, the row is the right side as it is written.
	factor := -1.0
	if left.variables == 0 && left.terms > 0 {
		factor, direction, left.constant = 1, -direction, -left.constant
	}
	right := p.readSum(factor, labelled && factor > 0)
	if right.terms == 0 {
		p.fail("expected a number after the relation, found %v", p.token)
	}
	row := interval{math.Inf(-1), math.Inf(1)}
	possible := row.limit(direction, 0-left.constant-right.constant)
	if p.kind == relation {
		second := p.expectRelation()
		outer := p.readSum(1, false)
		if factor < 0 || outer.variables > 0 || outer.terms == 0 || second*direction >= 0 {
			p.failAt(line, "a constraint with two relations must read like -1 <= x + y <= 2; start a new constraint on a new line")
		}
		possible = row.limit(second, outer.constant-right.constant) && possible
	}
	if !possible {
		p.failAt(line, "no number meets the infinite limit of row %s", text.Quote(rowName))
	}
	p.rows = append(p.rows, row)
	p.endStatement()
}

// endStatement allows a comma, or the next statement on a new line or with a label.
func (p *parser) endStatement() {
	if p.kind == ',' {
		p.next()
	} else if p.inSection() && !p.first && p.kind != label && p.within == constraints {
		p.fail("expected the end of the constraint, found %v", p.token)
	}
}

func (p *parser) failAt(line int, format string, args ...any) {
	if p.err == nil {
		p.err, p.token = text.Errorf(line, 0, format, args...), token{}
	}
}
