package traffic

import (
	"slices"
	"time"

	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/telemetry"
)

// silentAfter is how long an agent may miss its reports before it counts as lost.
const silentAfter = 10 * time.Second

// Picture is what the agents measure at one moment. It is never changed once made.
type Picture struct {
	// Terminals has those of which an agent has said anything, by id.
	Terminals map[string]view.Measured
	// Radios are those that have had an agent.
	Radios   []view.Radio
	Troubles []Trouble
}

// Trouble is what is wrong at one radio.
type Trouble struct {
	Radio string
	// Silent says that its agent has stopped reporting. Problem is what a reporting one cannot do.
	Silent     bool
	Problem    string
	Shortfalls []Shortfall
}

// Picture returns what is known now.
func (l *Ledger) Picture(now time.Time, terminals []telemetry.Terminal) Picture {
	l.mu.Lock()
	defer l.mu.Unlock()
	var p Picture
	for _, r := range l.radios {
		if r.heardAt.IsZero() {
			continue
		}
		r.forget(now)
		p.Radios = append(p.Radios, r.view(now))
		trouble := Trouble{Radio: r.id, Silent: now.Sub(r.heardAt) >= silentAfter, Shortfalls: r.shortfalls()}
		if !trouble.Silent {
			trouble.Problem = r.problem
		}
		p.Troubles = append(p.Troubles, trouble)
	}
	if len(p.Radios) == 0 {
		return p
	}
	p.Terminals = make(map[string]view.Measured, len(terminals))
	for _, t := range terminals {
		p.Terminals[t.ID] = l.measured(now, t)
	}
	return p
}

// measured takes one radio's figures, since those of the radio that a terminal has just left are still fresh.
func (l *Ledger) measured(now time.Time, t telemetry.Terminal) (m view.Measured) {
	var latest flow
	for _, r := range l.radios {
		if f := r.flows[t.ID]; f.at.After(latest.at) {
			latest = f
		}
	}
	if r, seen := l.locate(now, t); r != nil {
		m.Radio = r.id
		m.SignalDBm = seen.SignalDBm
		latest = r.flows[t.ID]
	}
	if !latest.at.IsZero() {
		m.MeasuredMbps = new(latest.Mbps)
		m.DroppedMbps = latest.DroppedMbps
	}
	return m
}

func (r *radio) view(now time.Time) view.Radio {
	v := view.Radio{ID: r.id, AgeS: max(0, now.Sub(r.heardAt).Seconds())}
	for _, mbps := range r.promisedMbps {
		v.PromisedMbps += mbps
	}
	v.PromisedMbps = kilobits(v.PromisedMbps)
	if len(r.flows) == 0 {
		return v
	}
	var carriedMbps float64
	for id, f := range r.flows {
		// A terminal that has gone to another radio is in none of the newer reports.
		if _, promised := r.promisedMbps[id]; promised || f.at.Equal(r.heardAt) {
			carriedMbps += f.Mbps
			v.DroppedMbps += f.DroppedMbps
		}
	}
	v.MeasuredMbps = new(kilobits(carriedMbps))
	v.DroppedMbps = kilobits(v.DroppedMbps)
	return v
}

// AddOutcomes counts the reports in with the other MQTT messages.
func (l *Ledger) AddOutcomes(outcomes []view.Outcome) []view.Outcome {
	l.mu.Lock()
	defer l.mu.Unlock()
	if i := slices.IndexFunc(outcomes, func(o view.Outcome) bool { return o.Outcome == "accepted" }); i >= 0 {
		outcomes[i].Count += l.accepted
	} else if l.accepted > 0 {
		outcomes = slices.Insert(outcomes, 0, view.Outcome{Outcome: "accepted", Count: l.accepted})
	}
	if l.refused > 0 {
		outcomes = append(outcomes, view.Outcome{Outcome: "bad_traffic", Count: l.refused, Example: l.refusal})
	}
	return outcomes
}
