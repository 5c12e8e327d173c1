package planner_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dbsd-project/dbsd/geo"
	"github.com/dbsd-project/dbsd/planner"
)

// village has one drone above the station, and two terminals about a kilometre away.
func village() planner.Scenario {
	return planner.Scenario{
		Environment:   planner.Urban,
		NoiseDBmPerHz: -174,
		Station:       planner.Station{Radio: planner.Radio{BandwidthMHz: 20, PowerW: 20, CarrierMHz: 2000}},
		Airspace:      geo.Airspace{Boundary: geo.Area{RadiusM: 1000}, FloorM: 30, CeilingM: 120},
		Drones: []planner.Drone{{
			ID: "d1", Position: geo.Point{UpM: 30}, Airtime: 0.6,
			Radio: planner.Radio{BandwidthMHz: 20, PowerW: 0.1, CarrierMHz: 2437},
		}},
		Terminals: []planner.Terminal{
			{ID: "clinic", Position: geo.Point{EastM: 1200}, TargetMbps: 100},
			{ID: "school", Position: geo.Point{EastM: 900, NorthM: 300}, TargetMbps: 100},
		},
	}
}

func ExampleAllocate() {
	plan, err := planner.Allocate(context.Background(), village())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f Mbit/s of at most %.0f, limited by %s\n", plan.ServedMbps, *plan.BoundMbps, plan.Limit)
	// Output: 157 Mbit/s of at most 157, limited by the station's bandwidth
}

func ExamplePlace() {
	plan, err := planner.Place(context.Background(), village(), planner.Settings{Seed: 1, ClearanceM: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f Mbit/s from a height of %.0f m; %.0f without the drone\n", plan.ServedMbps, plan.Drones[0].Position.UpM, plan.NoDronesMbps)
	// Output: 196 Mbit/s from a height of 120 m; 143 without the drone
}

// A warm search follows terminals as they move, and flies only for a gain that is worth it.
func ExamplePlace_warm() {
	s := village()
	replan := func() (flownM float64) {
		plan, err := planner.Place(context.Background(), s, planner.Settings{Seed: 1, Warm: true})
		if err != nil {
			log.Fatal(err)
		}
		from := s.Drones[0].Position
		s.Drones[0].Position = plan.Drones[0].Position
		return from.DistanceM(s.Drones[0].Position)
	}
	replan()

	s.Terminals[0].Position.NorthM += 2
	fmt.Printf("after 2 m of GPS noise it flies %.0f m\n", replan())
	s.Terminals[0].Position.NorthM -= 800
	fmt.Println("after a move of 800 m it follows:", replan() > 50)
	// Output:
	// after 2 m of GPS noise it flies 0 m
	// after a move of 800 m it follows: true
}

func ExampleMinDrones() {
	sizing, err := planner.MinDrones(context.Background(), village(), planner.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sizing.Met, sizing.Drones)
	// Output: true 2
}

func ExampleCoexist() {
	c, err := planner.Coexist(10, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("window %d, collision %.4f, airtime %.4f\n", c.Window, c.Collision, c.Airtime)
	// Output: window 6, collision 0.4973, airtime 0.1265
}
