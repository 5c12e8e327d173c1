package telemetry_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/telemetry"
)

func TestRetainedFixes(t *testing.T) {
	for _, c := range []struct{ outcome, payload string }{
		{"stale_retained", fixAt(0, 0)},
		{"stale_retained", fixAt(0, 0, stamped(noon.Add(-20*time.Second)))},
		{"stale_retained", fixAt(0, 0, stamped(noon.Add(time.Hour)))},
		{"accepted", fixAt(0, 0, stamped(noon.Add(-5*time.Second)))},
	} {
		r := newRig(t, storeSettings())
		got := r.ingest(telemetry.Message{Topic: positionTopic, Payload: []byte(c.payload), Retained: true})
		if got != c.outcome || (len(r.Terminals(r.now)) == 1) != (got == "accepted") || len(r.Problems(r.now)) > 0 {
			t.Errorf("%s: got %s and %v", c.payload, got, r.Problems(r.now))
		}
	}
}

func TestDuplicatesAndLateArrivalsGiveTheCleanResult(t *testing.T) {
	clean, untidy := newRig(t, storeSettings()), newRig(t, storeSettings())
	fix := func(second int) string {
		return fixAt(10*float64(second), float64(second%3), stamped(noon.Add(time.Duration(second)*time.Second)))
	}
	for second := range 40 {
		clean.expect("accepted", positionTopic, fix(second))
		untidy.expect("accepted", positionTopic, fix(second))
		clean.wait(1)
		untidy.wait(1)
		untidy.expect("duplicate", positionTopic, fix(second))
		untidy.expect("late", positionTopic, fix(second-1-second%20))
	}
	if got, want := untidy.Terminals(untidy.now)[0], clean.Terminals(clean.now)[0]; got != want || len(untidy.Problems(untidy.now)) > 0 {
		t.Errorf("got %+v, want %+v; problems %v", got, want, untidy.Problems(untidy.now))
	}
}

func TestAWrongClockIsNamedAndFollowed(t *testing.T) {
	for words, clockError := range map[string]time.Duration{"2h0m0s ahead": 2 * time.Hour, "30s behind": -30 * time.Second, "7168 days behind": -1024 * 7 * 24 * time.Hour} {
		r := newRig(t, storeSettings())
		for second := range 20 {
			r.wait(1)
			r.ingest(telemetry.Message{Topic: positionTopic, Payload: []byte(fixAt(15*float64(second), 0, stamped(r.now.Add(clockError))))})
		}
		all, problems := r.Terminals(r.now), r.Problems(r.now)
		if len(all) != 1 || all[0].Age != 0 || all[0].VelocityMPS.EastM < 14 || all[0].VelocityMPS.EastM > 16 {
			t.Errorf("%s: got %+v", words, all)
		}
		if len(problems) != 1 || problems[0].Code != "wrong_clock" || !strings.Contains(problems[0].Text, `"t1" is `+words) {
			t.Errorf("%s: got %v", words, problems)
		}
		r.wait(1)
		r.expect("accepted", positionTopic, fixAt(300, 0, stamped(r.now)))
		if problems := r.Problems(r.now); len(problems) > 0 {
			t.Errorf("%s, put right: got %v", words, problems)
		}
	}
}

func TestAWrongClockIsFollowedHoweverItsFixesAreBatched(t *testing.T) {
	for _, clockError := range []time.Duration{-2 * time.Hour, -40 * time.Second, 0, 20 * time.Second, 2 * time.Hour} {
		for _, perBatch := range []int{2, 5, 30} {
			for _, form := range []string{"array", "reversed array", "split", "reversed split"} {
				r := newRig(t, storeSettings())
				for batch := 1; batch <= 6; batch++ {
					var fixes []string
					for second := (batch-1)*perBatch + 1; second <= batch*perBatch; second++ {
						r.now = noon.Add(time.Duration(second) * time.Second)
						fixes = append(fixes, fixAt(2*float64(second), 0, `"accuracy_m":0.5`, stamped(r.now.Add(clockError))))
					}
					if strings.HasPrefix(form, "reversed") {
						slices.Reverse(fixes)
					}
					if strings.HasSuffix(form, "array") {
						fixes = []string{"[" + strings.Join(fixes, ",") + "]"}
					}
					for _, payload := range fixes {
						r.wait(0.01)
						r.Ingest(r.now, telemetry.Message{Topic: positionTopic, Payload: []byte(payload)})
					}
				}
				all, problems := r.Terminals(r.now), r.Problems(r.now)
				if len(all) != 1 || all[0].Age > time.Second || math.Abs(all[0].Position.EastM-12*float64(perBatch)) > 1 || (len(problems) > 0) != (clockError != 0) {
					t.Errorf("%v off, %d as %s: got %+v and %v", clockError, perBatch, form, all, problems)
				}
			}
		}
	}
}

func TestABacklogSentInSpellsIsNotAWrongClock(t *testing.T) {
	r := newRig(t, storeSettings())
	for second := 0; second < 3000; second += 5 {
		r.wait(0.05)
		if second%300 == 0 {
			r.wait(60)
		}
		r.expect("too_old", positionTopic, fixAt(0, 0, stamped(noon.Add(time.Duration(second-7200)*time.Second))))
	}
}

func TestAPhonesBacklogIsNotFollowed(t *testing.T) {
	r := newRig(t, storeSettings())
	for minutes := 100; minutes > 1; minutes-- {
		r.wait(0.1)
		r.expect("too_old", positionTopic, fixAt(float64(minutes), 0, stamped(noon.Add(-time.Duration(minutes)*time.Minute))))
	}
	r.expect("accepted", positionTopic, fixAt(0, 0, stamped(r.now)))
}

func TestTheTerminalLimitKeepsThoseAlreadyThere(t *testing.T) {
	s := storeSettings()
	s.MaxTerminals = 1
	r := newRig(t, s)
	r.expect("accepted", positionTopic, fixAt(0, 0))
	r.expect("too_many_terminals", "dbsd/terminals/t2/position", fixAt(0, 0))
	r.expect("accepted", positionTopic, fixAt(0, 0))
	if got := r.Problems(r.now); len(got) != 1 || !strings.Contains(got[0].Text, "terminals.max_count") {
		t.Errorf("got %v", got)
	}
	r.wait(61)
	r.expect("accepted", "dbsd/terminals/t2/position", fixAt(0, 0))
}

func TestOurOwnOutputsAreNeverRead(t *testing.T) {
	r := newRig(t, storeSettings(telemetry.Source{Format: "json", Topic: "#"}))
	for _, topic := range []string{"dbsd/plan", "dbsd/drones/d1/allocation", "dbsd/station/allocation"} {
		r.expect("ignored", topic, fixAt(0, 0))
	}
}

func liveHeapMB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}

func TestMemoryIsBoundedUnderEndlessNewIDs(t *testing.T) {
	s := allSources()
	s.MaxTerminals = 500
	r := newRig(t, s)
	before, padding := liveHeapMB(), strings.Repeat("x", 8<<10)
	for i := range 8000 {
		r.wait(0.01)
		r.Ingest(r.now, telemetry.Message{Topic: "lte_message", Payload: fmt.Appendf(nil,
			`{"data":{"deviceSerialNumber":"%d","deviceTime":%d,"latitude":47.4,"longitude":8.55,"pci":100,"rsrp":-90},"pad":"%s"}`, i, r.now.Unix(), padding)})
	}
	// Any table that kept a slice of each message would hold 4 MB or more.
	if grownMB := liveHeapMB() - before; grownMB > 3 || len(r.Terminals(r.now)) != 500 {
		t.Errorf("grew by %.1f MB with %d terminals", grownMB, len(r.Terminals(r.now)))
	}
}

func TestReadersSeeEachTerminalOnceWhileOthersComeAndGo(t *testing.T) {
	r := newRig(t, storeSettings())
	var running sync.WaitGroup
	payload := []byte(fixAt(0, 0))
	running.Go(func() {
		for i := range 5000 {
			r.Ingest(noon.Add(time.Duration(i)*100*time.Millisecond), telemetry.Message{Topic: fmt.Sprintf("dbsd/terminals/%d/position", i%700), Payload: payload})
		}
	})
	for range 100 {
		all := r.Terminals(noon)
		for i := 1; i < len(all); i++ {
			if all[i-1].ID >= all[i].ID {
				t.Fatalf("%q comes before %q", all[i-1].ID, all[i].ID)
			}
		}
		r.Outcomes()
		r.Problems(noon)
	}
	running.Wait()
}
