package kernel

// eliminateRows is how many rows pass a strip of U while it is in the first-level cache.
const eliminateRows = 32

// Eliminate subtracts LU from C, where the square matrix a is [[_, U], [L, C]]
// and its first diagonal block has that order.
func Eliminate(a Block[float64], order int) {
	n := a.Rows
	if a.empty() || order == 0 {
		return
	}
	rowsEnd, colsEnd := n-(n-order)%groupRows, n-(n-order)%tileCols
	for top := order; top < rowsEnd; top += eliminateRows {
		for j := order; j < colsEnd; j += tileCols {
			for i := top; i < min(top+eliminateRows, rowsEnd); i += groupRows {
				subtractTile(a.Row(i)[:order], a.Data[j:], a.Data[i*a.Stride+j:], a.Stride)
			}
		}
	}
	for i := order; i < n; i++ {
		j := colsEnd
		if i >= rowsEnd {
			j = order
		}
		AddMulT(a.Row(i)[j:], -1, a.Part(0, j, order, n-j), a.Row(i))
	}
}
