package telemetry_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqttpub"
	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
	"github.com/dbsd-project/dbsd/telemetry"
)

const crowdSize = 10000

// crowdFix is a noisy fix of a walker. Its target rate is the second, which shows later which fix was the last one taken.
func crowdFix(random *rand.Rand, terminal, second int, at time.Time) telemetry.Message {
	eastM, northM := float64(terminal%100*10)+1.4*float64(second), float64(terminal/100*10)
	return telemetry.Message{
		Topic: fmt.Sprintf("dbsd/terminals/t%d/position", terminal),
		Payload: []byte(fixAt(eastM+3*random.NormFloat64(), northM+3*random.NormFloat64(),
			stamped(at), `"accuracy_m":3`, `"target_mbps":`+strconv.Itoa(second))),
	}
}

func expectOnlyAccepted(b *testing.B, store *telemetry.Store) {
	b.Helper()
	if got := store.Outcomes(); len(got) != 1 || got[0].Outcome != "accepted" {
		b.Fatalf("got %v", got)
	}
}

func BenchmarkIngest(b *testing.B) {
	r, random := newRig(b, allSources()), rand.New(rand.NewPCG(1, 1))
	messages := make([]telemetry.Message, crowdSize)
	b.ReportAllocs()
	for i := range b.N {
		if i%crowdSize == 0 {
			b.StopTimer()
			r.wait(1)
			for terminal := range messages {
				messages[terminal] = crowdFix(random, terminal, i/crowdSize, r.now)
			}
			b.StartTimer()
		}
		r.Ingest(r.now, messages[i%crowdSize])
	}
	expectOnlyAccepted(b, r.Store)
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "messages/s")
}

// BenchmarkSources reads the same message of each tracker again and again, so it times all but the track's filter.
func BenchmarkSources(b *testing.B) {
	var done []string
	for _, m := range goodMessages {
		if slices.Contains(done, m.topic) {
			continue
		}
		done = append(done, m.topic)
		b.Run(m.topic, func(b *testing.B) {
			r, message := newRig(b, allSources()), telemetry.Message{Topic: m.topic, Payload: []byte(m.payload)}
			for b.Loop() {
				r.Ingest(r.now, message)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "messages/s")
		})
	}
}

func BenchmarkTerminals(b *testing.B) {
	r, random := newRig(b, storeSettings()), rand.New(rand.NewPCG(1, 1))
	for terminal := range crowdSize {
		r.Ingest(r.now, crowdFix(random, terminal, 1, r.now))
	}
	for b.Loop() {
		r.Terminals(r.now)
	}
}

// BenchmarkCrowd has 10,000 terminals send at the top of each second for half a minute, beside a 10 Hz loop like the fleet's.
func BenchmarkCrowd(b *testing.B) {
	b.Run("mosquitto", func(b *testing.B) { runCrowd(b, outsideSettings(mqtttest.StartMosquitto(b, mqtttest.Options{}).URL)) })
	b.Run("embedded", func(b *testing.B) { runCrowd(b, embeddedSettings()) })
	b.Run("cluster", func(b *testing.B) {
		nodes := mqtttest.StartCluster(b)
		runCrowd(b, outsideSettings(nodes[0].URL+","+nodes[1].URL+","+nodes[2].URL))
	})
}

func runCrowd(b *testing.B, s telemetry.BrokerSettings) {
	const seconds, settled = 30, 5
	store, random := newRig(b, storeSettings()).Store, rand.New(rand.NewPCG(1, 1))
	var handled atomic.Int64
	publisher := connectStore(b, s, store.Filters(), func(m telemetry.Message) { store.Ingest(time.Now(), m); handled.Add(1) })
	stopLoop := startLoop(store)
	var settledMB float64
	began := time.Now()
	for second := 1; second <= seconds; second++ {
		for terminal := range crowdSize {
			m := crowdFix(random, terminal, second, time.Now())
			noError(b, publisher.Publish(m.Topic, m.Payload))
		}
		time.Sleep(time.Until(began.Add(time.Duration(second) * time.Second)))
		if second == settled {
			settledMB = liveHeapMB()
		}
	}
	noError(b, publisher.Flush())
	rate := seconds * crowdSize / time.Since(began).Seconds()
	for deadline := time.Now().Add(5 * time.Second); handled.Load() < seconds*crowdSize && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	delays, endMB := stopLoop(), liveHeapMB()
	current := slices.DeleteFunc(store.Terminals(time.Now()), func(t telemetry.Terminal) bool { return t.TargetMbps != seconds })
	expectOnlyAccepted(b, store)
	b.ReportMetric(rate, "sent/s")
	b.ReportMetric(float64(seconds*crowdSize-handled.Load()), "lost")
	b.ReportMetric(float64(crowdSize-len(current)), "newest-lost")
	b.ReportMetric(settledMB, "MB-at-5s")
	b.ReportMetric(endMB, "MB-at-30s")
	b.ReportMetric(delays[len(delays)*99/100].Seconds()*1000, "tick-delay-p99-ms")
	b.ReportMetric(delays[len(delays)-1].Seconds()*1000, "tick-delay-max-ms")
}

func connectStore(b *testing.B, s telemetry.BrokerSettings, filters []string, handle func(telemetry.Message)) *mqttpub.Publisher {
	client, err := telemetry.Connect(s, filters, handle, nil)
	noError(b, err)
	b.Cleanup(func() { noError(b, client.Close()) })
	waitUntil(b, "connected", client.Connected)
	publisher, err := mqttpub.Open(outsideSettings(client.URL()))
	noError(b, err)
	b.Cleanup(func() { noError(b, publisher.Close()) })
	return publisher
}

// startLoop ticks at 10 Hz, while a planner reads all terminals each second. Stopping it returns each tick's delay, sorted.
func startLoop(store *telemetry.Store) (stop func() []time.Duration) {
	var delays []time.Duration
	var stopped atomic.Bool
	var running sync.WaitGroup
	running.Go(func() {
		for due := time.Now(); !stopped.Load(); due = due.Add(100 * time.Millisecond) {
			time.Sleep(time.Until(due))
			delays = append(delays, time.Since(due))
		}
	})
	running.Go(func() {
		for ; !stopped.Load(); time.Sleep(time.Second) {
			store.Terminals(time.Now())
			store.Problems(time.Now())
		}
	})
	return func() []time.Duration {
		stopped.Store(true)
		running.Wait()
		slices.Sort(delays)
		return delays
	}
}

// BenchmarkBrokerRestart times the first position after Mosquitto is back, from outages long enough to slow our retries fully.
func BenchmarkBrokerRestart(b *testing.B) {
	m := mqtttest.StartMosquitto(b, mqtttest.Options{})
	var arrived atomic.Bool
	publisher := connectStore(b, outsideSettings(m.URL), []string{positionTopic}, func(telemetry.Message) { arrived.Store(true) })
	var worst time.Duration
	for outage := range 5 {
		m.Stop()
		time.Sleep(2*time.Second + time.Duration(outage)*220*time.Millisecond)
		arrived.Store(false)
		m.Restart()
		back := time.Now()
		waitUntil(b, "a position arrives", func() bool { return publisher.Publish(positionTopic, nil) == nil && arrived.Load() })
		worst = max(worst, time.Since(back))
	}
	b.ReportMetric(worst.Seconds(), "worst-s")
}
