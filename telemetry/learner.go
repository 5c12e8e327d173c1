package telemetry

import (
	"fmt"
	"sync"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry/internal/learn"
)

// LearnerSettings say which model a [Learner] corrects.
type LearnerSettings struct {
	Site geo.Site
	// Radio gives the environment, the station and every drone's radio. Its terminals are ignored.
	Radio planner.Scenario
	// Every terminal has this receiver. With the radios, it says how high the loss of an unheard link must be.
	TerminalGainDBi, TerminalNoiseFigureDB float64
}

// Learner learns from reports how the site's channel differs from the planner's model.
// It does no I/O, and is safe for concurrent use.
type Learner struct {
	site  geo.Site
	mu    sync.Mutex
	model *learn.Model
}

// NewLearner returns a learner that knows what an earlier [Learner.Save] held, or nothing if saved is empty.
// Saved data that is damaged, or belongs to another site or model, is refused with the reason.
func NewLearner(settings LearnerSettings, saved []byte) (*Learner, error) {
	settings.Radio.Terminals = nil
	if err := settings.Radio.Validate(); err != nil {
		return nil, fmt.Errorf("learner: %w", err)
	}
	receiver := learn.Receiver{GainDBi: settings.TerminalGainDBi, NoiseFigureDB: settings.TerminalNoiseFigureDB}
	l := &Learner{site: settings.Site, model: learn.New(settings.Radio, receiver)}
	if len(saved) > 0 {
		if err := l.model.Restore(l.site, saved); err != nil {
			return nil, fmt.Errorf("the saved channel cannot be used: %w", err)
		}
	}
	return l, nil
}

// NoteDrones records where the airborne drones are. Call it at least once a second: a report on a
// drone's link is paired with the drone's place at the time of measurement.
func (l *Learner) NoteDrones(now time.Time, airborne map[string]geo.Point) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for id, at := range airborne {
		l.model.NoteDrone(id, unixSeconds(now), at)
	}
}

// NoteTerminals records which terminals still send their positions. One that has been reporting several
// transmitters, and then reports none, is taken for some minutes to hear none. Call it about once a second.
func (l *Learner) NoteTerminals(now time.Time, terminals []Terminal) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, t := range terminals {
		if !t.Stale {
			l.model.NoteTerminal(t.ID, unixSeconds(now), t.Position)
		}
	}
}

// Observe learns from one report, and from the transmitters that its terminal leaves out.
// It returns false if the report is of no use, as when its drone's place at that time is unknown.
func (l *Learner) Observe(now time.Time, r Report) bool {
	s := learn.Sample{Kind: learn.Relay, Drone: r.From, Terminal: r.To, At: r.At, TimeS: unixSeconds(r.Time), LossDB: r.PathLossDB}
	s.Unheard = r.Unheard
	s.Serving = r.Serving
	switch fromStation := r.From == "station"; {
	case r.Backhaul && !fromStation:
		return false
	case r.Backhaul:
		s.Kind, s.Drone, s.Terminal = learn.Backhaul, r.To, ""
	case fromStation:
		s.Kind, s.Drone = learn.Direct, ""
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.model.Observe(unixSeconds(now), s)
}

// Refit fits the antenna patterns and the shadowing anew if enough has been reported since the last time. That takes
// some tenths of a second every minute or two, and holds up no other call. Call it about once a second from
// a goroutine that has the time. Without such calls, the methods that need a fit make it themselves.
func (l *Learner) Refit(now time.Time) { l.refit(now, 1) }

// readerPatience leaves a fit that is only just due to [Learner.Refit].
const readerPatience = 1.25

func (l *Learner) refit(now time.Time, patience float64) {
	l.mu.Lock()
	refits := l.model.Refits(unixSeconds(now), patience)
	l.mu.Unlock()
	for _, r := range refits {
		r.Run()
		l.mu.Lock()
		l.model.Adopt(r)
		l.mu.Unlock()
	}
}

// Correction returns what is known now of the links of a valid scenario. The result never changes,
// and is safe for concurrent use. If every drone is pinned, it holds for their places alone, and may
// include a margin for what is uncertain there.
func (l *Learner) Correction(now time.Time, s planner.Scenario) planner.Correction {
	l.refit(now, readerPatience)
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.model.Correction(unixSeconds(now), s)
}

// Survey returns the learned loss beyond the model's at each place: of the direct link to a terminal
// on the ground under it, and of the backhaul to a drone at it.
func (l *Learner) Survey(now time.Time, places []geo.Point) (directDB, backhaulDB []float64) {
	l.refit(now, readerPatience)
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.model.Survey(unixSeconds(now), places)
}

// Errors returns the RMS miss of the last few hundred reports against the plain model, and against
// what had been learned before each. Those are links that are being measured: for all others see
// [Learner.UnvisitedErrors]. Ok is false until a report has come.
func (l *Learner) Errors() (modelDB, learnedDB float64, ok bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.model.Errors()
}

// UnvisitedErrors returns the RMS miss to expect on a drone's links at a place where no drone has been, of the plain
// model and of the learned one. It is what a new placement rests on. Ok is false until drones have reported from enough places.
func (l *Learner) UnvisitedErrors(now time.Time) (modelDB, learnedDB float64, ok bool) {
	l.refit(now, readerPatience)
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.model.UnvisitedErrors()
}

// Save returns all that has been learned, for [NewLearner].
func (l *Learner) Save() []byte {
	l.mu.Lock()
	encode := l.model.Save(l.site)
	l.mu.Unlock()
	return encode()
}

func unixSeconds(t time.Time) float64 { return float64(t.Unix()) + float64(t.Nanosecond())/1e9 }
