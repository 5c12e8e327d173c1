package trial

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/internal/daemon/view"
	"github.com/dbsd-project/dbsd/internal/study/kmeans"
	"github.com/dbsd-project/dbsd/planner"
	"github.com/dbsd-project/dbsd/telemetry"
)

// station is the product's own store, learner and replanner. It sees only the world's messages.
type station struct {
	Settings
	policy    Policy
	store     *telemetry.Store
	learner   *telemetry.Learner
	replanner *replan.Replanner
	drones    []replan.Drone
}

func newStation(s Settings, policy Policy) (_ *station, err error) {
	st := &station{Settings: s, policy: policy}
	for j, pad := range s.pads() {
		if policy != NoDrones {
			st.drones = append(st.drones, replan.Drone{ID: s.Station.Scenario.Drones[j].ID, Position: pad, Airborne: true, Available: true})
		}
	}
	st.store, err = telemetry.NewStore(s.storeSettings())
	if err != nil {
		return nil, err
	}
	if policy == Learning {
		st.learner, err = telemetry.NewLearner(telemetry.LearnerSettings{
			Site: s.Station.Site, Radio: s.Station.Scenario,
			TerminalGainDBi: s.Station.TerminalGainDBi, TerminalNoiseFigureDB: s.Station.TerminalNoiseFigureDB,
		}, nil)
		if err != nil {
			return nil, err
		}
	}
	st.replanner, err = replan.New(s.Station, st.learner)
	return st, err
}

func runStation(ctx context.Context, s Settings, policy Policy) (Score, error) {
	st, err := newStation(s, policy)
	if err != nil {
		return Score{}, err
	}
	var (
		score      = Score{floors: floors{}, placedFloors: floors{}}
		samples    float64
		allocation *view.Plan
	)
	world := s.world()
	start := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	for elapsed := step; elapsed <= s.Warmup+s.Duration && ctx.Err() == nil; elapsed += step {
		world.Step(step)
		if flownM := st.fly(); elapsed > s.Warmup {
			score.FlownM += flownM
		}
		if s.judged(elapsed) && allocation != nil {
			truth := s.truth(world, st.places())
			best, err := planner.Allocate(ctx, truth)
			if err != nil {
				return Score{}, err
			}
			score.DeliveredMbps += DeliveredMbps(truth, allocation.Plan)
			score.PlacedMbps += DeliveredMbps(truth, best)
			score.floors.note(elapsed, truth, allocation.Plan)
			score.placedFloors.note(elapsed, truth, best)
			samples++
		}
		snapshot := st.listen(start.Add(elapsed), world)
		if s.judged(elapsed + step) {
			allocation, err = st.replanner.Allocate(ctx, snapshot)
			if err != nil {
				return Score{}, err
			}
		}
		if elapsed%time.Second == 0 {
			if err := st.steer(ctx, snapshot); err != nil {
				return Score{}, err
			}
		}
	}
	score.DeliveredMbps /= max(1, samples)
	score.PlacedMbps /= max(1, samples)
	if st.learner != nil {
		score.ModelErrorDB, score.LearnedErrorDB, _ = st.learner.Errors()
		_, score.UnvisitedErrorDB, _ = st.learner.UnvisitedErrors(start.Add(s.Warmup + s.Duration))
	}
	return score, nil
}

func (st *station) listen(now time.Time, world world) replan.Snapshot {
	airborne := make(map[string]geo.Point, len(st.drones))
	for _, d := range st.drones {
		airborne[d.ID] = d.Position
	}
	for _, m := range world.Messages(now, airborne) {
		st.store.Ingest(now, telemetry.Message{Topic: m.Topic, Payload: m.Payload})
	}
	terminals := st.store.Terminals(now)
	if reports := st.store.TakeReports(); st.learner != nil {
		st.learner.NoteDrones(now, airborne)
		for _, report := range reports {
			st.learner.Observe(now, report)
		}
		st.learner.NoteTerminals(now, terminals)
		st.learner.Refit(now)
	}
	return replan.Snapshot{Now: now, Terminals: terminals, Drones: st.drones, Homes: st.homes()}
}

// steer gives the drones their goals.
func (st *station) steer(ctx context.Context, s replan.Snapshot) error {
	if len(st.drones) == 0 || len(s.Terminals) < st.Terminals && st.drones[0].Goal == nil {
		return nil
	}
	switch st.policy {
	case Static:
		return st.placeOnce(ctx, s)
	case KMeans:
		st.followClusters(s)
		return nil
	case ModelOnly, Learning:
		return st.replan(ctx, s)
	default:
		return fmt.Errorf("there is no policy %q", st.policy)
	}
}

func (st *station) replan(ctx context.Context, s replan.Snapshot) error {
	if !st.replanner.Due(s) {
		return nil
	}
	result, err := st.replanner.Plan(ctx, s)
	for j, d := range st.drones {
		if goal, ok := result.Goals[d.ID]; ok {
			st.drones[j].Goal = &goal
		}
	}
	return err
}

// placeOnce takes the model's best placement for where the terminals are first seen.
func (st *station) placeOnce(ctx context.Context, s replan.Snapshot) error {
	if st.drones[0].Goal != nil {
		return nil
	}
	scenario := st.withinRoom(st.truth(st.world(), st.places()))
	scenario.Correction = nil
	scenario.Terrain = nil
	scenario.MarginDB = st.Station.Scenario.MarginDB
	for k, t := range s.Terminals {
		scenario.Terminals[k].Position = t.Position
	}
	plan, err := planner.Place(ctx, scenario, planner.Settings{Seed: st.Seed, Workers: 1, ClearanceM: st.Station.Room.ClearanceM})
	st.setGoals(replan.Places(plan))
	return err
}

// followClusters keeps a drone at the ceiling over each cluster of terminals.
func (st *station) followClusters(s replan.Snapshot) {
	var points, centers []geo.Point
	for _, t := range s.Terminals {
		points = append(points, t.Position)
	}
	if st.drones[0].Goal == nil {
		for _, center := range kmeans.Centers(points, len(st.drones), rand.New(rand.NewPCG(st.Seed, 0))) {
			centers = append(centers, center.AtHeight(0))
		}
	} else {
		for _, d := range st.drones {
			centers = append(centers, *d.Goal)
		}
	}
	goals := kmeans.Refine(points, centers)
	for j, goal := range goals {
		goals[j].UpM = st.groundUpM(goal) + st.Station.Room.CeilingM
	}
	st.setGoals(goals)
}

func (st *station) setGoals(goals []geo.Point) {
	for j := range goals {
		st.drones[j].Goal = &goals[j]
	}
}

func (st *station) places() []geo.Point {
	places := make([]geo.Point, len(st.drones))
	for j, d := range st.drones {
		places[j] = d.Position
	}
	return places
}

// fly moves each drone one step straight toward its goal, within the speed limit and PX4's rates of climb and descent.
// One that would come too near a slope climbs first.
func (st *station) fly() (flownM float64) {
	const climbMPS, descentMPS = 3, 1.5
	for j, d := range st.drones {
		if d.Goal == nil || *d.Goal == d.Position {
			continue
		}
		leg := d.Goal.Sub(d.Position)
		legS := max(leg.NormM()/st.Station.SpeedMPS, leg.UpM/climbMPS, -leg.UpM/descentMPS)
		st.drones[j].Position = *d.Goal
		if legS > step.Seconds() {
			st.drones[j].Position = d.Position.Lerp(*d.Goal, step.Seconds()/legS)
		}
		if next := st.drones[j].Position; next != *d.Goal && next.UpM < st.groundUpM(next)+st.Station.Scenario.Airspace.FloorM {
			st.drones[j].Position = d.Position.Add(geo.Point{UpM: climbMPS * step.Seconds()})
		}
		flownM += d.Position.DistanceM(st.drones[j].Position)
	}
	return flownM
}
