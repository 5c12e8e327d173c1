package energy

import "github.com/dbsd-project/dbsd/geo"

// How long a vehicle takes to get down: the envelope's times, and more for one whose own settings make it slower.

// descentS is the time from a height to standing disarmed on the ground.
func (d *Duty) descentS(ground geo.Point, fromUpM float64) float64 {
	usualS, ownMPS := d.envelope.LandingS(ground, fromUpM), d.vehicle.Timing().DescentMPS
	if ownMPS == 0 {
		return usualS
	}
	return max(usualS, (fromUpM-ground.UpM)/ownMPS+d.envelope.LandingS(ground, ground.UpM))
}

// landingS is the time in which it holds the column above its pad.
func (d *Duty) landingS() float64 {
	pad := d.vehicle.Pad()
	return d.descentS(pad, d.envelope.ColumnTop(pad).UpM)
}

// hereS is the time to land where it is. Unknown ground is taken to be level with the pad.
func (d *Duty) hereS() float64 {
	at := d.vehicle.Position()
	groundUpM, known := d.envelope.Airspace.GroundUpM(at)
	if !known {
		groundUpM = d.vehicle.Pad().UpM
	}
	slowFromUpM, slowMPS := min(at.UpM, d.vehicle.Pad().UpM), d.vehicle.Timing().BelowHomeMPS
	if slowMPS == 0 || slowFromUpM <= groundUpM {
		return d.descentS(at.AtHeight(groundUpM), at.UpM)
	}
	return d.descentS(at.AtHeight(slowFromUpM), at.UpM) + (slowFromUpM-groundUpM)/slowMPS
}

// homeS is the time to fly home and land, with nobody in the way.
func (d *Duty) homeS() float64 {
	e, at, pad, legUpM := d.envelope, d.vehicle.Position(), d.vehicle.Pad(), d.legUpM()
	top, detourM := e.ColumnTop(pad), d.navigator.DetourM()
	seconds := e.FlightS(at, top, detourM) + e.LandingS(pad, top.UpM)
	// A leg above both ends is climbed to, and left again, at about the speed of a descent.
	seconds += 2 * (e.LandingS(pad, legUpM) - e.LandingS(pad, max(at.UpM, top.UpM)))
	seconds += d.descentS(pad, legUpM) - e.LandingS(pad, legUpM)
	if ownMPS := d.vehicle.Timing().LevelMPS; ownMPS > 0 {
		seconds += (at.GroundDistanceM(pad) + detourM) * max(0, 1/ownMPS-1/e.CruiseMPS())
	}
	return caution * seconds
}

// legUpM is the top of its way to the pad. Under the way-home rule it first climbs to its own return's height.
func (d *Duty) legUpM() float64 {
	const overPadM = 15
	e, at, pad := d.envelope, d.vehicle.Position(), d.vehicle.Pad()
	upM := max(at.UpM, e.ColumnTop(pad).UpM)
	own, known := d.vehicle.Corridor().Return()
	if !known || !e.WayHome.On() || own.UpM <= upM || at.GroundDistanceM(pad) < overPadM {
		return upM
	}
	return max(upM, e.Level(pad.AtHeight(own.UpM)).UpM)
}
