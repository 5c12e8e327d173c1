package planner

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

const (
	wifiMinWindow     = 16
	wifiBackoffStages = 3
	maxWindow         = 1 << 20
)

// ErrBandFull means that Wi-Fi collides more than the limit allows however rarely a drone sends.
var ErrBandFull = errors.New("the band is full")

// Coexistence is how a drone that listens before it talks shares its band with Wi-Fi.
type Coexistence struct {
	// Window is the drone's contention window in slots. Zero means that it keeps silent.
	Window int `json:"window"`
	// Collision is the probability that a Wi-Fi frame collides.
	Collision float64 `json:"collision"`
	// Airtime is the share of time in which the drone alone sends.
	Airtime float64 `json:"airtime"`
}

// Coexist returns the smallest window, and so the most airtime, that keeps Wi-Fi collisions at or
// under maxCollision. If no window does, the error wraps [ErrBandFull] and the result
// describes a silent drone.
func Coexist(aps int, maxCollision float64) (Coexistence, error) {
	if aps < 0 {
		return Coexistence{}, fmt.Errorf("aps is %d; it must be 0 or more", aps)
	}
	if !(maxCollision >= 0 && maxCollision <= 1) {
		return Coexistence{}, fmt.Errorf("max_collision is %v; it must be from 0 to 1", maxCollision)
	}
	window := 1 + sort.Search(maxWindow, func(i int) bool { return CoexistAt(aps, i+1).Collision <= maxCollision })
	if window > maxWindow {
		alone := CoexistAt(aps, 0)
		return alone, fmt.Errorf("%w: %d access points alone collide with probability %.4f, which leaves no room under the limit of %v",
			ErrBandFull, aps, alone.Collision, maxCollision)
	}
	return CoexistAt(aps, window), nil
}

// CoexistAt returns the outcome of a given window. A window under 1 stands for a silent drone.
func CoexistAt(aps, window int) Coexistence {
	window = max(window, 0)
	if aps <= 0 {
		return Coexistence{Window: window, Airtime: min(1, float64(window))}
	}
	// The more access points send, the more they collide and back off: one fixed point, found by bisection.
	result := Coexistence{Window: window}
	low, high := 0.0, 1.0
	for range 60 {
		wifi := (low + high) / 2
		othersQuiet := math.Pow(1-wifi, float64(aps-1))
		allQuiet := othersQuiet * (1 - wifi)
		drone := droneAccess(allQuiet, window)
		result.Collision, result.Airtime = 1-othersQuiet*(1-drone), drone*allQuiet
		if wifiAccess(result.Collision) > wifi {
			low = wifi
		} else {
			high = wifi
		}
	}
	return result
}

// wifiAccess is Bianchi's probability that an access point sends in a slot.
func wifiAccess(collision float64) float64 {
	stages := 0.0
	for range wifiBackoffStages {
		stages = 1 + 2*collision*stages
	}
	return 2 / (1 + wifiMinWindow + collision*wifiMinWindow*stages)
}

// droneAccess is the probability that a drone sends in a slot, given that of a slot free of Wi-Fi.
func droneAccess(quiet float64, window int) float64 {
	if window == 0 {
		return 0
	}
	mean := (1 - math.Pow(quiet, float64(window))) / (1 - quiet) / float64(window)
	return min(1, (1-quiet)*mean/(1-quiet*mean))
}
