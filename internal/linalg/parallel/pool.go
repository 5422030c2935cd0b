// Package parallel runs the shards of short, often repeated jobs on a pool of workers.
//
// A job is cut into a number of shards that its caller fixes, so its rounding
// never depends on which goroutine ran a shard.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Task is a job whose shards may run at the same time.
type Task interface {
	RunShard(shard int)
}

// TaskFunc makes a Task of a function. A closure allocates, so a hot path keeps
// its Task between calls.
type TaskFunc func(shard int)

// RunShard calls f.
func (f TaskFunc) RunShard(shard int) { f(shard) }

// Pool is a set of workers. A nil *Pool runs everything on the caller.
type Pool struct {
	threads int
	lanes   int // Goroutines that may run at once, the caller included.
	workers []*worker
	busy    atomic.Bool // Held during a job, and for good after Close.
	account account
	exited  sync.WaitGroup
}

// New returns a pool of that many threads, the caller included, or of one per
// CPU if threads is not positive. Workers start with the first job that needs them.
func New(threads int) *Pool {
	cpus := runtime.GOMAXPROCS(0)
	if threads <= 0 {
		threads = cpus
	}
	return &Pool{threads: threads, lanes: min(threads, cpus), account: account{credit: firstCredit}}
}

// Threads returns the number of threads that the pool was made for.
func (p *Pool) Threads() int {
	if p == nil {
		return 1
	}
	return p.threads
}

// Shards returns into how many shards to cut that much work so that each has a
// thread and at least grain of it.
func (p *Pool) Shards(work, grain int) int {
	return max(1, min(p.Threads(), work/grain))
}

// Run runs shards 0 to shards-1 of the task and returns when all are done.
// A shard goes to the same worker every time, whose cache holds its data, unless
// that worker has not started by the time the caller is free. A pool that is
// closed, already in a job, or losing time to a busy machine leaves all shards
// to the caller. A panic in any shard reaches the caller, once no shard is running.
func (p *Pool) Run(shards int, task Task) {
	whole := job{task: task, step: 1, end: shards}
	if p == nil || min(shards, p.lanes) < 2 || !p.busy.CompareAndSwap(false, true) {
		whole.run()
		return
	}
	defer p.busy.Store(false)
	if now := time.Now(); p.account.paused(now) {
		whole.run()
	} else {
		p.account.record(now, p.share(shards, task))
	}
}

// share runs a job with the workers, and returns the time that they saved.
func (p *Pool) share(shards int, task Task) (saved time.Duration) {
	lanes := min(shards, p.lanes)
	workers := p.hire(lanes - 1)
	for i, w := range workers {
		w.post(job{task: task, first: i + 1, step: lanes, end: shards})
	}
	defer func() {
		for _, w := range workers {
			w.wait() // Only a panic leaves any at work.
		}
	}()
	own := job{task: task, step: lanes, end: shards}.timed()
	for _, w := range workers {
		w.takeOver()
	}
	free := time.Now()
	for _, w := range workers {
		if panicked := w.wait(); panicked != nil {
			panic(panicked)
		}
		saved += min(w.spared, own) // A longer share was held up.
	}
	return saved - time.Since(free)
}

// hire returns n running workers.
func (p *Pool) hire(n int) []*worker {
	for len(p.workers) < n {
		w := newWorker()
		p.workers = append(p.workers, w)
		p.exited.Go(w.serve)
	}
	return p.workers[:n]
}

// Close ends the workers and waits for them. It must not be called during a job.
func (p *Pool) Close() {
	if p == nil || p.busy.Swap(true) {
		return
	}
	for _, w := range p.workers {
		w.dismiss()
	}
	p.exited.Wait()
}

// Span returns the part of 0..n that belongs to a shard when all are near equal.
func Span(n, shard, shards int) (start, end int) {
	each, extra := n/shards, n%shards
	return shard*each + min(shard, extra), (shard+1)*each + min(shard+1, extra)
}
