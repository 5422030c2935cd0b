package ldl

import "slices"

// none ends a linked list.
const none = -1

// buckets is a priority queue of variables by degree, as doubly linked lists.
type buckets struct {
	head, next, previous []int32
	least                int32 // no degree in the queue is smaller
}

func newBuckets(n int) buckets {
	return buckets{head: slices.Repeat([]int32{none}, n), next: make([]int32, n), previous: make([]int32, n)}
}

func (b *buckets) push(i, degree int32) {
	b.previous[i], b.next[i] = none, b.head[degree]
	if b.next[i] != none {
		b.previous[b.next[i]] = i
	}
	b.head[degree], b.least = i, min(b.least, degree)
}

func (b *buckets) remove(i, degree int32) {
	if b.next[i] != none {
		b.previous[b.next[i]] = b.previous[i]
	}
	if b.previous[i] != none {
		b.next[b.previous[i]] = b.next[i]
	} else {
		b.head[degree] = b.next[i]
	}
}

// pop removes and returns a variable of the least degree.
func (b *buckets) pop() int32 {
	for b.head[b.least] == none {
		b.least++
	}
	i := b.head[b.least]
	b.remove(i, b.least)
	return i
}
