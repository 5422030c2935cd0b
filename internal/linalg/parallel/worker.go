package parallel

import (
	"sync/atomic"
	"time"
)

// spins is how often a waiting goroutine polls before it parks: some 200
// microseconds, which spans the serial work between two products. Waking a
// parked goroutine takes as long as a whole product of a million entries.
const spins = 400_000

// wakeCost is about what it costs the caller to wake a worker that comes too late.
const wakeCost = 20 * time.Microsecond

// job is the shards first, first+step, ... below end of a task.
type job struct {
	task             Task
	first, step, end int
}

func (j job) run() {
	for shard := j.first; shard < j.end; shard += j.step {
		j.task.RunShard(shard)
	}
}

func (j job) timed() time.Duration {
	start := time.Now()
	j.run()
	return time.Since(start)
}

type state = int32

const (
	idle state = iota
	posted
	running
	dismissed
)

// worker is the mailbox of one goroutine. Whoever moves state away from posted
// owns the job.
type worker struct {
	state    atomic.Int32
	job      job
	spared   time.Duration // What the last job saved the caller.
	panicked any           // What it panicked with, for the caller to raise again.
	called   signal
	finished signal
	_        [128]byte // Keeps two mailboxes out of one cache line.
}

func newWorker() *worker {
	w := new(worker)
	w.called.wake = make(chan struct{}, 1)
	w.finished.wake = make(chan struct{}, 1)
	return w
}

func (w *worker) serve() {
	for w.state.Load() != dismissed {
		w.called.await(&w.state, func(s state) bool { return s != idle })
		if w.state.CompareAndSwap(posted, running) {
			w.work()
			w.state.Store(idle)
			w.finished.notify()
		}
	}
}

// work runs the job. A panic here would be beyond the reach of the caller's recover.
func (w *worker) work() {
	defer func() { w.panicked = recover() }()
	w.spared = w.job.timed()
}

// wait returns once the worker has no job, with any panic that the last one raised.
func (w *worker) wait() (panicked any) {
	w.state.CompareAndSwap(posted, idle)
	w.finished.await(&w.state, func(s state) bool { return s == idle })
	panicked, w.panicked = w.panicked, nil
	return panicked
}

func (w *worker) post(j job) {
	w.job = j
	w.state.Store(posted)
	w.called.notify()
}

// takeOver runs the posted job on the caller if the worker has not begun it.
func (w *worker) takeOver() {
	if w.state.CompareAndSwap(posted, idle) {
		w.job.run()
		w.spared = -wakeCost
	}
}

func (w *worker) dismiss() {
	w.state.Store(dismissed)
	w.called.notify()
}

// signal lets one goroutine wait for a change of state.
type signal struct {
	parked atomic.Bool
	wake   chan struct{}
}

// await returns once the state is ready. It polls, then parks until notified,
// then polls again: a job that was missed while waking is soon followed by another.
func (s *signal) await(current *atomic.Int32, ready func(state) bool) {
	for {
		for range spins {
			if ready(current.Load()) {
				return
			}
		}
		s.parked.Store(true)
		if ready(current.Load()) && s.parked.CompareAndSwap(true, false) {
			return
		}
		<-s.wake
	}
}

// notify follows a change of state.
func (s *signal) notify() {
	if s.parked.Load() && s.parked.CompareAndSwap(true, false) {
		s.wake <- struct{}{}
	}
}
