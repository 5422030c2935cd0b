package linear

import "math"

// StoredDensely reports whether the entries of m, or of its K if it has the saddle
// form, are nearly all stored.
func StoredDensely(m Matrix) bool {
	if s, ok := saddleOf(m); ok {
		m = s.k
	}
	rows, cols := m.Dims()
	return 2*float64(m.Entries()) >= float64(rows)*float64(cols)
}

// AtHand reports whether the entries of m may be read one by one.
func AtHand(m Matrix) bool {
	if s, ok := saddleOf(m); ok {
		return (s.a == nil || AtHand(s.a)) && AtHand(s.k) && (s.b == nil || AtHand(s.b))
	}
	_, ok := m.(Selector)
	return ok
}

// DoNonZero visits the nonzeros of a matrix that is AtHand, in no set order.
func DoNonZero(m Matrix, visit func(i, j int, value float64)) {
	if s, ok := saddleOf(m); ok {
		if s.a != nil {
			DoNonZero(s.a, visit)
		}
		DoNonZero(s.k, func(i, j int, value float64) {
			visit(i, s.m+j, value)
			visit(s.m+j, i, -value)
		})
		if s.b != nil {
			DoNonZero(s.b, func(i, j int, value float64) { visit(s.m+i, s.m+j, value) })
		}
		return
	}
	if v := viewOf(m); v.transposed || v.sign != 1 {
		DoNonZero(v.of, func(i, j int, value float64) {
			i, j = oriented(v, i, j)
			visit(i, j, v.sign*value)
		})
		return
	}
	switch m := m.(type) {
	case *Sparse:
		m.DoNonZero(visit)
	case *dense[float64]:
		for i := range m.Rows {
			for j, value := range m.Row(i) {
				if value != 0 {
					visit(i, j, value)
				}
			}
		}
	default:
		eachEntry(m, func(i, j int, value float64) {
			if value != 0 {
				visit(i, j, value)
			}
		})
	}
}

// densityProbes tell a dense matrix from a sparse one in dense storage.
const densityProbes = 128

// Nonzeros returns the number of nonzeros of a matrix that is AtHand. For dense
// storage it is an estimate, from entries spread evenly by a Kronecker sequence.
func Nonzeros(m Matrix) float64 {
	if m == nil {
		return 0
	}
	if s, ok := saddleOf(m); ok {
		return Nonzeros(s.a) + 2*Nonzeros(s.k) + Nonzeros(s.b)
	}
	if sparse, ok := viewOf(m).of.(*Sparse); ok {
		return float64(sparse.Entries())
	}
	rows, cols := m.Dims()
	all, found := float64(rows)*float64(cols), 0.0
	if all <= densityProbes {
		return all
	}
	for k := range densityProbes {
		_, down := math.Modf(float64(k) * math.Phi)
		_, across := math.Modf(float64(k) * math.Sqrt2)
		if m.At(int(down*float64(rows)), int(across*float64(cols))) != 0 {
			found++
		}
	}
	return all * found / densityProbes
}

func saddleOf(m Matrix) (*saddle, bool) {
	switch m := m.(type) {
	case *saddle:
		return m, true
	case selectableSaddle:
		return m.saddle, true
	case unsymmetricSaddle:
		return saddleOf(m.native)
	}
	return nil, false
}

// KnownSymmetric is AsSymmetric where that takes no pass over a dense matrix.
func KnownSymmetric(m Matrix) bool {
	if _, unexamined := viewOf(m).of.(*dense[float64]); unexamined {
		return false
	}
	_, symmetric := AsSymmetric(m)
	return symmetric
}

// Bandwidth returns how far from the diagonal an entry may lie.
func Bandwidth(m Matrix) (width int) {
	a, ok := viewOf(m).of.(*Sparse)
	if !ok {
		rows, cols := m.Dims()
		return max(rows, cols) - 1
	}
	for i := range a.rows {
		if cols, _ := a.Row(i); len(cols) > 0 {
			width = max(width, i-int(cols[0]), int(cols[len(cols)-1])-i)
		}
	}
	return width
}
