package parallel

import (
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// tally counts the runs of each shard without a lock, for the race detector to judge.
type tally []int

func (c tally) RunShard(shard int) { c[shard]++ }

func (c tally) expect(t *testing.T, runs int) {
	t.Helper()
	for shard, count := range c {
		if count != runs {
			t.Errorf("shard %d of %d ran %d times, want %d", shard, len(c), count, runs)
		}
	}
}

func withCPUs(t *testing.T, n int) {
	previous := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(previous) })
}

func TestEachShardRunsOnce(t *testing.T) {
	withCPUs(t, 3)
	closed := New(2)
	closed.Close()
	for _, pool := range []*Pool{nil, closed, New(0), New(1), New(2), New(7)} {
		for shards := range 9 {
			const jobs = 200
			counts := make(tally, shards)
			for range jobs {
				pool.Run(shards, counts)
			}
			counts.expect(t, jobs)
		}
		pool.Close()
	}
}

// meet runs two shards that can only end if they run at the same time.
func meet(pool *Pool) {
	var arrived sync.WaitGroup
	arrived.Add(2)
	pool.share(2, TaskFunc(func(int) {
		arrived.Done()
		arrived.Wait()
	}))
}

func TestParkedWorkersWakeAndCloseEndsThem(t *testing.T) {
	withCPUs(t, 2)
	serving := func() bool {
		stacks := make([]byte, 1<<20)
		return strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "(*worker).serve")
	}
	pool := New(2)
	for range 3 {
		meet(pool)
		for !pool.workers[0].called.parked.Load() {
			time.Sleep(time.Millisecond)
		}
	}
	if !serving() {
		t.Fatal("the worker is not among the goroutines")
	}
	pool.Close()
	pool.Close()
	if serving() {
		t.Error("a worker outlived Close")
	}
}

func TestNestedAndConcurrentJobs(t *testing.T) {
	pool := New(2)
	defer pool.Close()
	var total atomic.Int64
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			for range 100 {
				pool.Run(2, TaskFunc(func(int) { pool.Run(3, TaskFunc(func(int) { total.Add(1) })) }))
			}
		})
	}
	if callers.Wait(); total.Load() != 4*100*2*3 {
		t.Errorf("%d shards ran", total.Load())
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	withCPUs(t, 2)
	pool := New(2)
	defer pool.Close()
	var task Task = make(tally, 2)
	if allocations := testing.AllocsPerRun(100, func() { pool.Run(2, task) }); allocations != 0 {
		t.Errorf("%v allocations a job", allocations)
	}
}

func TestSmallWorkStartsNoWorker(t *testing.T) {
	pool := New(4)
	for work, want := range map[int]int{0: 1, 199: 1, 200: 2, 1 << 20: 4} {
		if got := pool.Shards(work, 100); got != want {
			t.Errorf("%d shards for work %d, want %d", got, work, want)
		}
	}
	if pool.Run(1, make(tally, 1)); len(pool.workers) > 0 {
		t.Error("one shard started a worker")
	}
}

func TestLostTimePausesTheWorkers(t *testing.T) {
	var a account
	now := time.Now()
	a.record(now, time.Hour)
	if a.record(now, -mostCredit); a.paused(now) {
		t.Error("paused by a loss that the credit covers")
	}
	a.record(now, -time.Second)
	if !a.paused(now.Add(pausePerDebt*time.Second)) || a.paused(now.Add(time.Minute)) {
		t.Errorf("a second's debt pauses for %v", a.resume.Sub(now))
	}

	pool, counts := New(2), make(tally, 2)
	pool.account.record(now, -time.Hour)
	if pool.Run(2, counts); len(pool.workers) > 0 {
		t.Error("a paused pool started a worker")
	}
	counts.expect(t, 1)
}

func TestSpansTile(t *testing.T) {
	for n := range 20 {
		for shards := 1; shards < 7; shards++ {
			next := 0
			for shard := range shards {
				start, end := Span(n, shard, shards)
				if start != next || end-start < n/shards || end-start > n/shards+1 {
					t.Fatalf("shard %d of %d over %d is %d to %d", shard, shards, n, start, end)
				}
				next = end
			}
			if next != n {
				t.Fatalf("%d shards cover %d of %d", shards, next, n)
			}
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for faulty := range 2 {
		pool := New(2)
		var started, ended atomic.Int32
		func() {
			defer func() {
				if got := recover(); got != "fault" || ended.Load() != 2 {
					t.Errorf("shard %d: recovered %v after %d shards had ended", faulty, got, ended.Load())
				}
			}()
			pool.Run(2, TaskFunc(func(shard int) {
				defer ended.Add(1)
				// Waiting for the other shard puts each on a goroutine of its own.
				for started.Add(1); started.Load() < 2; {
					runtime.Gosched()
				}
				if shard == faulty {
					panic("fault")
				}
			}))
		}()
		pool.Run(2, TaskFunc(func(int) {}))
		pool.Close()
	}
}
