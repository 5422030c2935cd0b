package kernel

// In both substitutions U is the first rows of an upper triangular matrix with a unit
// diagonal, whose other rows are those of the identity. The entries on and below the
// diagonal are not read.

// SubstituteForward overwrites x with the solution of U'y = x.
func SubstituteForward(x []float64, u Block[float64]) {
	if u.empty() {
		return
	}
	x = x[:u.Cols]
	g := group{next: groupRows * u.Stride}
	k := 0
	for ; k+groupRows <= u.Rows; k += groupRows {
		at, y := k*u.Stride+k, (*[groupRows]float64)(x[k:])
		r0, r1, r2 := u.Data[at:][:groupRows], u.Data[at+u.Stride:][:groupRows], u.Data[at+2*u.Stride:][:groupRows]
		y[1] -= r0[1] * y[0]
		y[2] = y[2] - r0[2]*y[0] - r1[2]*y[1]
		y[3] = y[3] - r0[3]*y[0] - r1[3]*y[1] - r2[3]*y[2]
		for i := range groupRows {
			g.start[i], g.weight[i] = at+i*u.Stride+groupRows, -y[i]
		}
		addRows(x[k+groupRows:], u.Data, &g)
	}
	if k == u.Rows {
		return
	}
	for i := k; i < u.Rows; i++ {
		for j := i + 1; j < u.Rows; j++ {
			x[j] -= u.Data[i*u.Stride+j] * x[i]
		}
	}
	subtractRows(x[u.Rows:], x[k:u.Rows], u.Data[k*u.Stride+u.Rows:], u.Stride, 1)
}

// SubstituteBack overwrites x with the solution of Uy = x.
func SubstituteBack(x []float64, u Block[float64]) {
	if u.empty() {
		return
	}
	x = x[:u.Cols]
	g := group{next: -groupRows * u.Stride}
	for end := u.Rows; end > 0; end -= groupRows {
		k := max(end-groupRows, 0)
		g.take(k, end, u.Stride)
		dotRows(x[end:], u.Data[end:], &g)
		if end-k == groupRows {
			at, y := k*u.Stride+k, (*[groupRows]float64)(x[k:])
			r0, r1, r2 := u.Data[at:][:groupRows], u.Data[at+u.Stride:][:groupRows], u.Data[at+2*u.Stride:][:groupRows]
			y[3] -= g.dot[3]
			y[2] = y[2] - g.dot[2] - r2[3]*y[3]
			y[1] = y[1] - g.dot[1] - r1[3]*y[3] - r1[2]*y[2]
			y[0] = y[0] - g.dot[0] - r0[3]*y[3] - r0[2]*y[2] - r0[1]*y[1]
			continue
		}
		for i := end - 1; i >= 0; i-- {
			x[i] -= g.dot[i]
			for j := i + 1; j < end; j++ {
				x[i] -= u.Data[i*u.Stride+j] * x[j]
			}
		}
	}
}
