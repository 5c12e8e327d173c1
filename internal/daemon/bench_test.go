package daemon

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/fleet"
	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

// timingClock is the computer's clock, and notes when each fleet tick ends.
type timingClock struct {
	systemClock
	mu    sync.Mutex
	ticks []time.Time
}

func (c *timingClock) Repeat(ctx context.Context, group *sync.WaitGroup, task Task) {
	if run := task.Run; task.Period == TickPeriod {
		task.Run = func(ctx context.Context) {
			run(ctx)
			c.mu.Lock()
			defer c.mu.Unlock()
			c.ticks = append(c.ticks, time.Now())
		}
	}
	c.systemClock.Repeat(ctx, group, task)
}

// takeGaps returns the times between the ticks since the last call, shortest first.
func (c *timingClock) takeGaps() (gaps []time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i := 1; i < len(c.ticks); i++ {
		gaps = append(gaps, c.ticks[i].Sub(c.ticks[i-1]))
	}
	c.ticks = nil
	slices.Sort(gaps)
	return gaps
}

func heapMB() float64 {
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return float64(memory.HeapAlloc) / 1e6
}

// BenchmarkStation flies and records in real time while terminals report through Mosquitto at 1 Hz. An operation is one second.
func BenchmarkStation(b *testing.B) {
	for _, terminals := range []int{20, 1000, 10_000} {
		b.Run(fmt.Sprint(terminals), func(b *testing.B) { benchmarkStation(b, terminals) })
	}
}

func benchmarkStation(b *testing.B, terminals int) {
	cfg, clock := testConfig(b), &timingClock{}
	cfg.MQTT.Broker = mqtttest.StartMosquitto(b, mqtttest.Options{}).URL
	d, err := Start(cfg, Options{Clock: clock})
	check(b, err)
	field := openField(b, cfg, d, nil)
	publisher, err := mqttpub.Open(cfg.BrokerSettings())
	check(b, err)
	var flying sync.WaitGroup
	ctx, stop := context.WithCancel(context.Background())
	systemClock{}.Repeat(ctx, &flying, Task{Period: TickPeriod, Run: func(context.Context) { field.Step(TickPeriod) }})
	defer func() {
		check(b, d.Close())
		stop()
		flying.Wait()
		check(b, field.Close())
		check(b, publisher.Close())
	}()

	pace := time.Tick(TickPeriod)
	second := func() {
		places := rand.New(rand.NewPCG(1, 1))
		for k := range terminals {
			at := geo.Site(cfg.Site).ToGlobal(geo.Point{EastM: 800 * places.Float64(), NorthM: 800 * places.Float64()})
			check(b, publisher.Publish(fmt.Sprintf("dbsd/terminals/t%d/position", k), fmt.Appendf(nil, `{"lat":%.7f,"lon":%.7f}`, at.LatDeg, at.LonDeg)))
			check(b, publisher.Publish(fmt.Sprintf("dbsd/terminals/t%d/channel", k), fmt.Appendf(nil, `{"from":"station","path_loss_db":%.1f}`, 120+10*places.Float64())))
			if (k+1)%(terminals/10) == 0 {
				<-pace
			}
		}
	}
	for !all(fleet.Flying)(d.State()) {
		second()
		if all(fleet.Grounded)(d.State()) {
			_ = d.Command(ctx, "launch", "") // refused until preflight passes
		}
	}
	startMB, plans := heapMB(), d.State().Plans
	clock.takeGaps()
	var oldestS, staleAllocationS float64
	for b.Loop() {
		second()
		state := d.State()
		staleAllocationS = max(staleAllocationS, time.Since(state.Allocation.Time).Seconds())
		for _, t := range state.Terminals {
			oldestS = max(oldestS, t.AgeS)
		}
	}
	gaps, state := clock.takeGaps(), d.State()
	troubled := slices.ContainsFunc(state.Alerts, func(n fleet.Notice) bool { return n.Code != string(idealRates) })
	if len(state.Terminals) != terminals || !all(fleet.Flying)(state) || troubled {
		b.Errorf("%d terminals, alerts %v", len(state.Terminals), state.Alerts)
	}
	b.ReportMetric(float64(gaps[len(gaps)*99/100].Milliseconds()), "p99-tick-gap-ms")
	b.ReportMetric(float64(gaps[len(gaps)-1].Milliseconds()), "max-tick-gap-ms")
	b.ReportMetric(oldestS, "oldest-fix-s")
	b.ReportMetric(staleAllocationS, "oldest-allocation-s")
	b.ReportMetric(float64(state.Plans-plans), "plans")
	b.ReportMetric(startMB, "heap-start-MB")
	b.ReportMetric(heapMB(), "heap-end-MB")
}
