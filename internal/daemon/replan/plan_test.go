package replan_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/internal/daemon/replan"
	"github.com/dbsd-project/dbsd/planner"
)

func wantDecision(t *testing.T, result replan.Result, moved bool, text string) {
	t.Helper()
	if d := result.Decision; d.Moved != moved || !strings.Contains(d.Text, text) {
		t.Errorf("moved is %v with %q, want %v with %q", d.Moved, d.Text, moved, text)
	}
}

func TestAMoveGainsWhatItsDecisionSays(t *testing.T) {
	r := newRig(t)
	r.settle()
	r.Terminals = crowd(square.Scale(-1), 6, 80)
	before, result := r.servedMbps(), r.plan()
	r.fly(time.Hour)
	after, d := r.servedMbps(), result.Decision
	wantDecision(t, result, true, fmt.Sprintf("Moving: %.0f m of flight gains %.1f Mbit/s.", d.FlightM, d.GainMbps))
	if after < 1.2*before || math.Abs(after-before-d.GainMbps) > 0.1 || math.Abs(after-result.Plan.ServedMbps) > 0.1 || d.Time != r.Now {
		t.Errorf("the rate went from %.1f to %.1f, after a plan of %.1f and %+v", before, after, result.Plan.ServedMbps, d)
	}
}

func TestAJitteringCrowdMovesNothingEvenIfItsFloorsCannotBeMet(t *testing.T) {
	for _, floorMbps := range []float64{0, 70} {
		r, random := newRig(t), rand.New(rand.NewPCG(1, 1))
		noise := func(sigma float64) geo.Point {
			return geo.Point{EastM: random.NormFloat64(), NorthM: random.NormFloat64()}.Scale(sigma)
		}
		gather := func(center geo.Point, sigmaM float64) {
			r.Terminals = crowd(center, 6, 80)
			for k := range r.Terminals {
				at := &r.Terminals[k]
				at.Position, at.VelocityMPS, at.MinMbps = at.Position.Add(noise(sigmaM)), noise(sigmaM/10), floorMbps
			}
		}
		gather(square, 0)
		if unmet := r.settle().Plan.UnmetFloors; (len(unmet) > 0) != (floorMbps > 0) {
			t.Fatalf("floors of %v Mbit/s leave %v unmet", floorMbps, unmet)
		}
		for range 30 {
			gather(square, 5)
			wantDecision(t, r.plan(), false, "Staying: ")
		}
		gather(square.Scale(-1), 5)
		wantDecision(t, r.plan(), true, "Moving: ")
	}
}

func TestALongFlightIsJudgedByWhereTheTerminalsWillBeThen(t *testing.T) {
	r := newRig(t)
	r.Terminals = crowd(geo.Point{NorthM: 700}, 6, 80)
	for k := range r.Terminals {
		r.Terminals[k].VelocityMPS.NorthM = 5
	}
	promised := r.plan().Plan.ServedMbps
	r.fly(time.Hour)
	r.Terminals = crowd(geo.Point{NorthM: 825}, 6, 80)
	if then := r.servedMbps(); math.Abs(promised-then) > 0.02*then {
		t.Errorf("the plan promises %.1f Mbit/s, and %.1f are served 125 m on", promised, then)
	}
}

func TestMetTargetsMoveNothing(t *testing.T) {
	r := newRig(t)
	r.Terminals = crowd(square, 6, 1)
	first := r.plan()
	wantDecision(t, first, true, "Staying: d1 had no goal")
	if first.Decision.FlightM != 0 || len(first.Goals) != 2 {
		t.Errorf("got %+v and the goals %v, want both drones where they are", first.Decision, first.Goals)
	}
	r.Terminals = crowd(square.Scale(-1), 6, 1)
	wantDecision(t, r.plan(), false, "Staying: every target is met.")
}

func TestTheFleetFollowsAWalkingCrowdWithoutMovingAtEveryPlan(t *testing.T) {
	const plans = 100
	r, velocity, moves := newRig(t), geo.Point{EastM: -1.3, NorthM: 0.5}, 0
	r.settle()
	for i := range plans {
		r.Terminals = crowd(square.Add(velocity.Scale(float64(i)*period.Seconds())), 6, 80)
		for k := range r.Terminals {
			r.Terminals[k].VelocityMPS = velocity
		}
		if r.plan().Decision.Moved {
			moves++
		}
		r.fly(period)
	}
	eager := newRig(t, func(s *replan.Settings) { s.MinGainPercent = 0 })
	eager.Terminals = crowd(square.Add(velocity.Scale((plans-1)*period.Seconds())), 6, 80)
	if best := eager.settle().Plan.ServedMbps; r.servedMbps() < 0.98*best || moves == 0 || moves > plans/2 {
		t.Errorf("after %d moves it serves %.1f Mbit/s, and the best is %.1f", moves, r.servedMbps(), best)
	}
}

func TestALongFlightMustGainMoreThanAShortOne(t *testing.T) {
	away := square.Scale(-1)
	moveAt := func(percent float64) (replan.Result, float64) {
		settled := newRig(t)
		settled.settle()
		r := newRig(t, func(s *replan.Settings) { s.MinGainPercent = percent })
		r.Drones, r.Terminals = settled.Drones, crowd(away, 6, 80)
		return r.plan(), r.servedMbps()
	}
	free, before := moveAt(0)
	percent := 100 * free.Decision.GainMbps / before
	if free.Decision.FlightM < 1000 {
		t.Fatalf("the flight is only %.0f m", free.Decision.FlightM)
	}
	dear, _ := moveAt(0.9 * percent)
	wantDecision(t, dear, false, fmt.Sprintf("Staying: %.0f m of flight would gain only %.1f Mbit/s.", dear.Decision.FlightM, dear.Decision.GainMbps))
	if math.Abs(dear.Plan.ServedMbps-before) > 0.1 {
		t.Errorf("the plan serves %.1f Mbit/s, and the kept goals %.1f", dear.Plan.ServedMbps, before)
	}
	cheap, _ := moveAt(0.1 * percent)
	wantDecision(t, cheap, true, "Moving: ")
}

func TestTheScaleOfTheWeightsChangesNoDecision(t *testing.T) {
	for _, weight := range []float64{0.001, 1, 1000} {
		r := newRig(t)
		weigh := func(center geo.Point) {
			r.Terminals = crowd(center, 6, 80)
			for k := range r.Terminals {
				r.Terminals[k].Weight = weight
			}
		}
		weigh(square)
		r.settle()
		weigh(square.Add(geo.Point{NorthM: 15}))
		wantDecision(t, r.plan(), false, "Staying: ")
		weigh(square.Scale(-1))
		result := r.plan()
		wantDecision(t, result, true, fmt.Sprintf("gains %.1f Mbit/s.", result.Decision.GainMbps))
	}
}

func TestDronesJoinAndLeave(t *testing.T) {
	r := newRig(t)
	two := r.settle()
	r.Drones = append(r.Drones, launched("d3", 120))
	three := r.plan()
	wantDecision(t, three, true, "Moving: d3 had no goal")
	if len(three.Goals) != 3 || three.Plan.ServedMbps <= two.Plan.ServedMbps {
		t.Errorf("three drones have the goals %v and serve %.1f; two served %.1f", three.Goals, three.Plan.ServedMbps, two.Plan.ServedMbps)
	}
	r.Drones[0].Available = false
	if left := r.plan(); len(left.Goals) != 2 || len(left.Plan.Drones) != 2 || left.Plan.Drones[0].ID != "d2" {
		t.Errorf("without d1 the plan has %v", left.Plan.Drones)
	}
	r.Drones = nil
	wantDecision(t, r.plan(), false, "No drone is free to move")
}

func TestGoalsThatCannotBeReachedAreReplacedWithoutAGain(t *testing.T) {
	for text, goal := range map[string]geo.Point{
		"the goals of d1 and d2 were too close": {EastM: 45, UpM: 34},
		"the goal of d2 was too near":           {EastM: 999, UpM: 60},
		"of d2 was too near the airspace's":     {EastM: 300, UpM: 119},
	} {
		r := newRig(t)
		r.Terminals = crowd(square, 6, 1)
		r.settle()
		r.Drones[1].Goal = &goal
		wantDecision(t, r.plan(), true, text)
		wantDecision(t, r.plan(), false, "Staying: ")
	}
}

func TestWithoutTerminalsNoDroneMoves(t *testing.T) {
	r := newRig(t)
	r.Terminals = nil
	result := r.plan()
	wantDecision(t, result, false, "Staying: there are no terminals.")
	if len(result.Goals) != 0 {
		t.Errorf("drones just launched got the goals %v", result.Goals)
	}
	r.Terminals = crowd(square, 6, 80)
	r.plan()
	r.Terminals = nil
	result = r.plan()
	if result.Decision.Moved || len(result.Goals) != 2 {
		t.Errorf("got %+v with the goals %v, want them kept", result.Decision, result.Goals)
	}
}

func TestAPlanOutOfTimeIsValidAndMovesNoSettledFleet(t *testing.T) {
	ctx, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	for _, settled := range []bool{false, true} {
		r := newRig(t)
		r.Terminals = crowd(square, 60, 10)
		if settled {
			r.settle()
		} else {
			r.Drones[1].Position = r.Drones[0].Position
		}
		result, err := r.Plan(ctx, r.Snapshot)
		if err != nil {
			t.Fatal(err)
		}
		r.audit(result)
		if p := result.Plan; result.Decision.Moved == settled || len(result.Goals) != 2 || len(p.Terminals) != 60 || p.ServedMbps < p.NoDronesMbps {
			t.Errorf("settled %v: got %+v, the goals %v and %.1f Mbit/s", settled, result.Decision, result.Goals, p.ServedMbps)
		}
	}
}

func TestNoRoomIsAnErrorThatIsNotRetriedAtOnce(t *testing.T) {
	r := newRig(t, func(s *replan.Settings) { s.Room.SeparationM = 5000 })
	if _, err := r.Plan(t.Context(), r.Snapshot); !errors.Is(err, planner.ErrNoRoom) {
		t.Errorf("got %v", err)
	}
	r.Now = r.Now.Add(2 * time.Second)
	if r.Due(r.Snapshot) {
		t.Error("it is due again before the period")
	}
	if r.servedMbps() <= 0 {
		t.Error("there is no allocation meanwhile")
	}
}
