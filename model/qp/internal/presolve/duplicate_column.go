package presolve

import "math"

// duplicateColumn is a multiple of another linear column, in its cost too. The other
// stands for x[kept] + ratio * x[column].
type duplicateColumn struct {
	kept, column       int
	ratio              float64
	keptBounds, bounds interval
}

func (r *reducer) mergeDuplicateColumns() {
	r.findDuplicates(&r.columns, r.rows.gone, r.linear, r.mergeColumns)
}

func (r *reducer) mergeColumns(j, k int, ratio float64) {
	keptBounds, bounds := r.columns.interval(j), r.columns.interval(k)
	excess := difference(r.cost[k], ratio*r.cost[j])
	if excess != 0 {
		r.fixDearerColumn(j, k, ratio, -math.Copysign(1, excess))
	} else if merged := keptBounds.plus(bounds.times(ratio)); merged.proper() {
		r.steps, r.watched[j] = append(r.steps, &duplicateColumn{j, k, ratio, keptBounds, bounds}), r.watched[j] || r.watched[k]
		r.removeColumn(k)
		r.setBounds(j, merged)
	}
}

// fixDearerColumn follows the move that lowers the cost and changes no row: column k in
// the given direction, and column j against it. If only one meets a bound, it stays there.
func (r *reducer) fixDearerColumn(j, k int, ratio, direction float64) {
	stopJ, stopK := r.columns.interval(j).pressed(direction*ratio), r.columns.interval(k).pressed(-direction)
	switch {
	case !finite(stopJ) && !finite(stopK):
		r.improvingRay(pair(j, -direction*ratio, k, direction))
	case !finite(stopJ):
		r.fix(k, stopK)
	case !finite(stopK):
		r.fix(j, stopJ)
	}
}

// undo splits the sum, keeping the column that went as near zero as the bounds allow.
func (s *duplicateColumn) undo(p *point) {
	sum, bounds := p.x[s.kept], p.bounds(s.bounds)
	x := bounds.nearest(0)
	rest := sum - s.ratio*x
	if p.x[s.kept] = p.bounds(s.keptBounds).nearest(rest); p.x[s.kept] != rest {
		x = bounds.nearest((sum - p.x[s.kept]) / s.ratio)
	}
	p.x[s.column], p.z[s.column] = x, s.ratio*p.z[s.kept]
}

func (s *duplicateColumn) redo(x, _ []float64) { x[s.kept] += s.ratio * x[s.column] }
