package campaign

import "github.com/dbsd-project/dbsd/fleet"

// The part of the judge that asks whether the operator allowed a vehicle to arm.

// heed notes a command that was taken. Named is nil for the whole fleet.
func (f *flight) heed(verb fleet.Verb, named *drone, addressed []*drone) {
	stops := verb == fleet.Hold || verb == fleet.Return || verb == fleet.Land || verb == fleet.Descend
	for _, d := range addressed {
		d.toLaunch = verb == fleet.Launch || d.toLaunch && !stops
	}
	if named == nil && stops {
		f.station.sparesMayArm = false
	} else if verb == fleet.Launch || verb == fleet.Resume && named == nil {
		f.station.sparesMayArm = f.fleet.Rotate
	}
}

func (f *flight) judgeArming(d *drone) {
	if !d.toLaunch && !f.station.sparesMayArm {
		f.fail(Consent, []*drone{d}, "%s was told to arm without the operator's word", d.id)
	}
}
