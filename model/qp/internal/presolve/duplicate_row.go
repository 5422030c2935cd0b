package presolve

import "math"

// duplicateRow is a multiple of another row, which took over its bounds.
type duplicateRow struct {
	kept, row    int
	ratio        float64
	lower, upper bool // whether that bound of the kept row came from this one
}

func (r *reducer) mergeDuplicateRows() {
	r.findDuplicates(&r.rows, r.columns.gone, func(i int) bool { return r.rows.count[i] > 1 }, r.mergeRows)
}

func (r *reducer) mergeRows(i, k int, ratio float64) {
	old, implied := r.rows.interval(i), r.rows.interval(k).over(ratio)
	tolerance := (r.tolerances[k]+r.doubt(k, 0))/math.Abs(ratio) + r.doubt(i, 0)
	switch {
	case !implied.proper():
	case implied.lower-old.upper > tolerance:
		r.contradiction(pair(i, -1, k, 1/ratio))
	case old.lower-implied.upper > tolerance:
		r.contradiction(pair(i, 1, k, -1/ratio))
	default:
		tight := implied.within(old)
		r.steps = append(r.steps, &duplicateRow{i, k, ratio, tight.lower != old.lower, tight.upper != old.upper})
		r.shifts[i] += r.shifts[k] / math.Abs(ratio)
		r.removeRow(k)
		r.setSides(i, tight)
	}
}

// undo hands the dual to the row whose bound it presses on.
func (s *duplicateRow) undo(p *point) {
	if dual := p.y[s.kept]; dual > 0 && s.lower || dual < 0 && s.upper {
		p.y[s.kept], p.y[s.row] = 0, dual/s.ratio
	}
}

func (s *duplicateRow) redo(_, y []float64) { y[s.kept] += s.ratio * y[s.row] }
