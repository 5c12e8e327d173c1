package learn

import (
	"slices"
	"sort"

	"github.com/dbsd-project/dbsd/geo"
)

const (
	trackStepS   = 0.25
	trackSamples = 480 // two minutes at the least
	// maxTrackGapS is the longest silence across which a drone's place is still trusted.
	maxTrackGapS = 5.0
)

// track is where one drone has lately been, oldest first.
type track []waypoint

type waypoint struct {
	timeS float64
	at    geo.Point
}

func (t track) add(timeS float64, at geo.Point) track {
	n := len(t)
	switch {
	case n > 0 && timeS < t[n-1].timeS: // the clock stepped back
		t = t[:0]
	case n > 1 && t[n-1].timeS-t[n-2].timeS < trackStepS:
		t = t[:n-1]
	case n == trackSamples:
		t = slices.Delete(t, 0, 1)
	}
	return append(t, waypoint{timeS, at})
}

// at returns the drone's place at a time, if that is known.
func (t track) at(timeS float64) (geo.Point, bool) {
	const edgeS = 2.0 // a report may be a little newer than the newest position
	i := sort.Search(len(t), func(i int) bool { return t[i].timeS >= timeS })
	switch {
	case i > 0 && i < len(t) && t[i].timeS-t[i-1].timeS <= maxTrackGapS:
		return t[i-1].at.Lerp(t[i].at, (timeS-t[i-1].timeS)/(t[i].timeS-t[i-1].timeS)), true
	case i > 0 && timeS-t[i-1].timeS <= edgeS:
		return t[i-1].at, true
	case i < len(t) && t[i].timeS-timeS <= edgeS:
		return t[i].at, true
	}
	return geo.Point{}, false
}
