package demo

import (
	"context"
	"flag"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/internal/mqtt/mqtttest"
)

var soakFor = flag.Duration("soak", 48*time.Minute, "simulated time of the soak")

type usage struct{ heapMB, goroutines, files float64 }

func measure() usage {
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	files, _ := os.ReadDir("/proc/self/fd") // none elsewhere than on Linux
	return usage{float64(memory.HeapAlloc) / 1e6, float64(runtime.NumGoroutine()), float64(len(files))}
}

// least is the floor under some samples, which a leak raises and work in progress does not.
func least(samples []usage) usage {
	floor := samples[0]
	for _, u := range samples {
		floor = usage{min(floor.heapMB, u.heapMB), min(floor.goroutines, u.goroutines), min(floor.files, u.files)}
	}
	return floor
}

// wordCount counts the log's lines that hold a word.
type wordCount struct {
	mu    sync.Mutex
	words map[string]int
	// errors are the lines of that level, so that a failure can name them.
	errors []string
}

func (c *wordCount) Write(line []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if strings.Contains(string(line), "level=ERROR") {
		c.errors = append(c.errors, string(line))
	}
	for word := range c.words {
		if strings.Contains(string(line), word) {
			c.words[word]++
		}
	}
	return len(line), nil
}

// TestSoak flies with terminals coming and going, battery swaps and broker restarts.
func TestSoak(t *testing.T) {
	const parts, samplesPerPart = 6, 4
	// Field radios have gaps, and a gap or a dip of the charge can start a failsafe. An empty battery must not.
	const lostLink, failsafe = `level=ERROR msg="its link is lost`, `level=ERROR msg="a PX4 failsafe has it`
	lowestPercent := 100.0
	broker := mqtttest.StartMosquitto(t, mqtttest.Options{})
	log := &wordCount{words: map[string]int{"code=relieved": 0, "level=ERROR": 0, lostLink: 0, failsafe: 0}}
	d, err := Start(Settings{
		Drones: 3, Spares: 3, Terminals: 20, Seed: 1, Listen: "127.0.0.1:0", Launch: true, RecordIn: t.TempDir(),
		Log: log, broker: broker.URL, stay: 10 * time.Minute, flat: true,
	})
	if err != nil {
		t.Fatal(err)
	}
	var helping sync.WaitGroup
	defer helping.Wait()
	ctx, dismiss := context.WithCancel(t.Context())
	defer dismiss()
	helping.Go(func() { d.operator.run(ctx) })

	var samples []usage
	for i := range parts * samplesPerPart {
		if i%samplesPerPart == 0 {
			broker.Restart()
			for end := d.clock.Uptime() + 2*time.Second; d.clock.Uptime() < end || !d.State().BrokerConnected || d.world.Flush() != nil; d.step() {
				time.Sleep(20 * time.Millisecond) // reconnecting takes real time
			}
		}
		for d.clock.Uptime() < *soakFor*time.Duration(i+1)/(parts*samplesPerPart) {
			d.step()
			for _, vehicle := range d.world.Field().Truth() {
				lowestPercent = min(lowestPercent, vehicle.BatteryPercent)
			}
		}
		samples = append(samples, measure())
		t.Logf("%8v  %+.1f  %d terminals", d.clock.Uptime(), samples[i], len(d.State().Terminals))
	}
	state, summary := d.State(), d.summary()
	if err := d.close(); err != nil {
		t.Error(err)
	}
	t.Logf("%+v, separation %.1f m, %v", summary, *summary.MinSeparationM, log.words)
	checkSafe(t, summary)
	faults := log.words["level=ERROR"] - log.words[lostLink] - log.words[failsafe]
	t.Logf("the lowest true charge was %.0f %%", lowestPercent)
	if lowestPercent < 15 {
		t.Error("that is far into the reserve")
	}
	if log.words["code=relieved"] < int(*soakFor/(20*time.Minute)) || faults > 0 || len(state.Terminals) < 20 {
		t.Errorf("%v, with %d terminals at the end, and the errors\n%s", log.words, len(state.Terminals), strings.Join(log.errors, ""))
	}
	floors := slices.Collect(slices.Chunk(samples, samplesPerPart))
	if mid, end := least(floors[parts/2-1]), least(floors[parts-1]); end.heapMB > mid.heapMB+3 || end.goroutines > mid.goroutines+2 || end.files > mid.files+1 {
		t.Errorf("use grew from %+.1f to %+.1f", mid, end)
	}
}
