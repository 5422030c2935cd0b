package newton

import "github.com/extragrad/extragrad/internal/linalg/linear"

// colouring splits the columns of a pattern into groups that share no row, so that one
// difference of F gives all the entries of a group: Curtis, Powell and Reid, "On the
// estimation of sparse Jacobian matrices" (1974).
type colouring struct {
	groups [][]int32

	// Column c has entries in rows[start[c]:start[c+1]], at these places of the pattern.
	start  []int
	rows   []int32
	places []int
}

// transpose returns a colouring without its groups.
func transpose(p *linear.Pattern) *colouring {
	g := &colouring{start: make([]int, p.Cols+2), rows: make([]int32, len(p.Index)), places: make([]int, len(p.Index))}
	for _, c := range p.Index {
		g.start[c+2]++
	}
	for c := range p.Cols {
		g.start[c+2] += g.start[c+1]
	}
	for i := range p.Rows {
		for k := p.Start[i]; k < p.Start[i+1]; k++ {
			next := &g.start[p.Index[k]+1]
			g.rows[*next], g.places[*next] = int32(i), k
			*next++
		}
	}
	return g
}

// colouring gives each column in turn the first group that has none of its rows.
func (j *jacobian) colouring() *colouring {
	if j.groups != nil {
		return j.groups
	}
	p, g := j.pattern, transpose(j.pattern)
	longest, pairs := 0, 0
	for i := range p.Rows {
		length := p.Start[i+1] - p.Start[i]
		longest, pairs = max(longest, length), pairs+length*length
	}
	// There are at least as many groups as the longest row has entries.
	hopeless := 2*longest > p.Cols || pairs > mostPairs
	colour := make([]int, p.Cols)
	takenFor := make([]int, p.Cols+1) // 1 + the last column that could not have the colour
	for c := range p.Cols {
		if hopeless {
			g.groups = append(g.groups, []int32{int32(c)})
			continue
		}
		for _, i := range g.rows[g.start[c]:g.start[c+1]] {
			for _, other := range p.Index[p.Start[i]:p.Start[i+1]] {
				if int(other) < c {
					takenFor[colour[other]] = c + 1
				}
			}
		}
		for takenFor[colour[c]] == c+1 {
			colour[c]++
		}
		if colour[c] == len(g.groups) {
			g.groups = append(g.groups, nil)
		}
		g.groups[colour[c]] = append(g.groups[colour[c]], int32(c))
	}
	j.groups = g
	return g
}

// mostPairs bounds the time of a colouring, which visits each pair of entries in a row.
const mostPairs = 2e8
