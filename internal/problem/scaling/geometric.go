package scaling

import (
	"math"

	"github.com/extragrad/extragrad/internal/linalg/kernel"
	"github.com/extragrad/extragrad/internal/linalg/linear"
)

const (
	// Geometric stops after geometricPasses, or once no unit moves by settledLog bits.
	geometricPasses, settledLog = 15, 0.25

	// negligibleShare of the largest entries of both its row and its column leaves
	// an entry out of the means, which residue such as 1e-17 for 0 would wreck.
	negligibleShare = 1e-6
)

// Geometric returns units for the rows and then the columns of k that bring the
// geometric mean of the nonzeros of each near 1. Unlike scaling by the largest
// entry, that undoes the choice of units that the author of k made.
func Geometric(k *linear.Sparse) []float64 {
	m, n := k.Dims()
	k = significant(k)
	logs, sums, counts := make([]float64, m+n), make([]float64, m+n), make([]float64, n)
	k.DoNonZero(func(i, j int, value float64) {
		size := math.Log2(math.Abs(value))
		sums[i] += size
		sums[m+j] += size
		counts[j]++
	})
	columnLogs, totals := logs[m:], make([]float64, n)
	for pass, moved := 0, math.Inf(1); pass < geometricPasses && moved > settledLog; pass++ {
		copy(totals, sums[m:])
		for i := range m {
			columns, _ := k.Row(i)
			total := sums[i]
			for _, j := range columns {
				total += columnLogs[j]
			}
			logs[i] = -total / float64(max(len(columns), 1))
			for _, j := range columns {
				totals[j] += logs[i]
			}
		}
		moved = 0
		for j, total := range totals {
			log := -total / max(counts[j], 1)
			columnLogs[j], moved = log, max(moved, math.Abs(log-columnLogs[j]))
		}
	}

	// The rows went first and took the common factor, which both sides should share.
	var common float64
	for _, sum := range sums[:m] {
		common += sum / float64(max(k.Entries(), 1))
	}
	for i, log := range logs {
		if i < m {
			logs[i] = math.Exp2(log + common/2)
		} else {
			logs[i] = math.Exp2(log - common/2)
		}
	}
	return logs
}

// significant returns k without its negligible entries.
func significant(k *linear.Sparse) *linear.Sparse {
	m, n := k.Dims()
	rows, columns, ones := make([]float64, m), make([]float64, n), make([]float64, max(m, n))
	kernel.Fill(ones, 1)
	k.Bind(nil).AbsMax(rows, columns, ones[:n], ones[:m])
	walk := func(visit func(i, j int, value float64)) {
		k.DoNonZero(func(i, j int, value float64) {
			if size := math.Abs(value); size >= negligibleShare*rows[i] || size >= negligibleShare*columns[j] {
				visit(i, j, value)
			}
		})
	}
	kept := 0
	if walk(func(int, int, float64) { kept++ }); kept == k.Entries() {
		return k
	}
	return linear.Assemble(m, n, walk)
}
