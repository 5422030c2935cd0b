package factor

import (
	"cmp"
	"context"
	"math"
)

// multifrontal eliminates each supernode in a dense front, which is summed from entries
// of the matrix and the updates that its children leave (Duff and Reid, 1983 and 1984).
// A row of a General matrix that has no good pivot in its front is delayed to the parent's.
type multifrontal struct {
	*analysis
	symmetric bool
	cost      Cost
	fronts    []front // in postorder
	leaves    leaves
	order     []int32
	lanes     []lane

	// delayWork is how much work delayed pivots may add in a lane before errPivoting.
	delayWork float64

	// The arguments of the Factorize under way.
	values, shift []float64

	x, y, local []float64
	partner     []int32
}

func newMultifrontal(ctx context.Context, a *analysis) (*multifrontal, error) {
	supernodes, err := amalgamate(ctx, a.tree, a.Kind)
	if err != nil {
		return nil, err
	}
	m := &multifrontal{analysis: a, symmetric: a.Kind.symmetric(), cost: a.entryCost(), delayWork: math.Inf(1)}
	m.fronts, m.order = supernodes.fronts(a.tree)
	m.schedule()
	return m, nil
}

func (m *multifrontal) Cost() Cost {
	cost := m.cost
	for k := range m.lanes {
		cost.add(m.lanes[k].extra)
	}
	return cost
}

func (m *multifrontal) Factorize(ctx context.Context, values, shift []float64) (total Pivots, err error) {
	if m.x == nil {
		if err := m.allocate(ctx); err != nil {
			return Pivots{}, err
		}
	}
	m.values, m.shift = values, shift
	for k := range m.lanes {
		l := &m.lanes[k]
		l.workspace.Context, l.rule, l.extra, l.stacks[0].top, l.stacks[1].top = ctx, m.pivotRule(shift), Cost{}, 0, 0
	}
	m.Pool.Run(len(m.lanes)-1, (*subtreeTask)(m))
	for k := len(m.lanes) - 1; k >= 0; k-- {
		l := &m.lanes[k]
		if k == 0 {
			l.workspace.Pool = m.Pool
			m.run(l)
		}
		if l.err != nil {
			return Pivots{}, l.err
		}
		total.Negative, total.Replaced = total.Negative+l.rule.Negative, total.Replaced+l.rule.Replaced
	}
	if m.Kind == General {
		total.Negative += sortByExchanges(m.partner)
	}
	return total, nil
}

type subtreeTask multifrontal

func (t *subtreeTask) RunShard(shard int) { (*multifrontal)(t).run(&t.lanes[1+shard]) }

func (m *multifrontal) run(l *lane) {
	l.err = nil
	for _, k := range l.fronts {
		if l.err = m.eliminate(l, &m.fronts[k]); l.err != nil {
			return
		}
	}
}

func (m *multifrontal) eliminate(l *lane, f *front) (err error) {
	if m.Kind == General {
		if err := m.takeDelayed(l, f); err != nil {
			return err
		}
	}
	if f.update, err = l.stacks[f.parity].push(m.updateSize(f)); err != nil {
		return err
	}
	m.assemble(l, f)
	m.release(f)
	if err := cmp.Or(m.eliminateLeaves(l, f), l.workspace.Context.Err()); err != nil {
		return err
	}
	d, stride := &l.front, m.restStride(f)
	d.Upper, d.Lower, d.D = f.upper(f.summed), f.lower(f.summed), f.factors[:f.summed]
	d.Rest = block{Data: f.update, Rows: f.size - f.summed, Cols: stride, Stride: stride}
	if m.Kind == General {
		d.Rows, d.Cols = f.rows, f.cols
		f.pivots, err = l.workspace.LU(d)
		l.rule.Negative += countNegative(d.D[:f.pivots])
		for k, row := range f.rows[:f.pivots] {
			m.partner[row] = f.cols[k]
		}
		return err
	}
	d.Rule, d.Terms, l.rule.variables, f.pivots = &l.rule, l.terms, m.order[f.first:], f.summed
	d.Definite = m.definite()
	if m.symmetric {
		err = l.workspace.LDL(d)
	} else {
		_, err = l.workspace.LU(d)
	}
	copy(f.terms(), l.terms[f.summed:])
	return err
}

// takeDelayed sets the rows and columns of a front of a General matrix, and finds room
// for those that the plan did not foresee.
func (m *multifrontal) takeDelayed(l *lane, f *front) error {
	f.rows, f.cols = f.rows[:0], f.cols[:0]
	for c := f.child; c != none; c = m.fronts[c].sibling {
		child := &m.fronts[c]
		f.rows, f.cols = append(f.rows, child.rows[child.pivots:child.summed]...), append(f.cols, child.cols[child.pivots:child.summed]...)
	}
	f.summed = len(f.rows) + int(f.width)
	f.rows, f.cols = append(f.rows, f.index...), append(f.cols, f.index...)
	f.size = len(f.rows)
	if f.summed > int(f.width) {
		planned, actual := frontCost(int(f.width), len(f.relative), m.Kind), frontCost(f.summed, len(f.relative), m.Kind)
		l.extra.add(Cost{actual.Factorize - planned.Factorize, actual.Solve - planned.Solve, actual.Bytes - planned.Bytes})
		if l.extra.Factorize > m.delayWork {
			return errPivoting
		}
	}
	size := m.factorSize(f)
	if size > cap(f.factors) {
		if m.MaxBytes > 0 && m.cost.Bytes+l.extra.Bytes > m.MaxBytes {
			return ErrTooLarge
		}
		// A request is only refused by its own size, so the earlier ones are counted in.
		if err := requireMemory(l.extra.Bytes); err != nil {
			return err
		}
		f.factors = allocate(size)
	}
	f.factors = f.factors[:size]
	return nil
}
