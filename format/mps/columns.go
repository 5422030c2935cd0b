package mps

import "github.com/extragrad/extragrad/internal/linalg/linear"

// columnStore collects A one column after another. It grows by blocks, because
// regrowing one slice would need several times the memory of a large matrix.
type columnStore struct {
	blocks  []block
	ends    []int   // how many entries there are up to the end of each column
	visited []int32 // for each row, the last column with an entry there, from 1
}

type block struct {
	rows   []int32
	values []float64
}

const blockSize = 1 << 12

func (s *columnStore) beginColumn(rows int) {
	end := 0
	if len(s.ends) == 0 {
		s.visited = make([]int32, rows)
	} else {
		end = s.ends[len(s.ends)-1]
	}
	s.ends = append(s.ends, end)
}

// add gives the last column an entry, unless it has one in that row.
func (s *columnStore) add(row int, value float64) (fresh bool) {
	column := int32(len(s.ends))
	if s.visited[row] == column {
		return false
	}
	s.visited[row] = column
	end := &s.ends[column-1]
	if *end%blockSize == 0 {
		s.blocks = append(s.blocks, block{make([]int32, blockSize), make([]float64, blockSize)})
	}
	last := s.blocks[len(s.blocks)-1]
	last.rows[*end%blockSize], last.values[*end%blockSize] = int32(row), value
	*end++
	return true
}

func (s *columnStore) matrix() *linear.Sparse {
	return linear.Assemble(len(s.visited), len(s.ends), func(visit func(i, j int, value float64)) {
		k := 0
		for column, end := range s.ends {
			for ; k < end; k++ {
				b := &s.blocks[k/blockSize]
				visit(int(b.rows[k%blockSize]), column, b.values[k%blockSize])
			}
		}
	})
}
