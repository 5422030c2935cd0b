package ordering

// heap is a priority queue with the least key first. Unlike container/heap, it makes
// no indirect calls and boxes nothing.
type heap[K int64 | float64] []keyed[K]

type keyed[K int64 | float64] struct {
	key  K
	item int32
}

func (h *heap[K]) push(key K, item int32) {
	*h = append(*h, keyed[K]{})
	h.rise(len(*h)-1, keyed[K]{key, item})
}

func (h *heap[K]) pop() keyed[K] {
	all, n := *h, len(*h)-1
	top, hole := all[0], 0
	for child := 1; child < n; hole, child = child, 2*child+1 {
		if child+1 < n && all[child+1].key < all[child].key {
			child++
		}
		all[hole] = all[child]
	}
	h.rise(hole, all[n])
	*h = all[:n]
	return top
}

// rise puts an entry in a hole, or as far above it as it belongs.
func (h *heap[K]) rise(hole int, entry keyed[K]) {
	all := *h
	for ; hole > 0 && entry.key < all[(hole-1)/2].key; hole = (hole - 1) / 2 {
		all[hole] = all[(hole-1)/2]
	}
	all[hole] = entry
}
