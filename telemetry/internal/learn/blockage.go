package learn

// blockage is what was known of a link's line of sight at its last report.
type blockage struct {
	// Share is how far the report showed it to be blocked, and MapOdds what the map expected.
	Share, MapOdds float32
}

func newBlockage(valueDB float64, site expectation) blockage {
	const noiseDB = 3
	if site.blockedByDB <= 2*noiseDB { // a direct link, or a site where it makes no difference
		return blockage{}
	}
	share := (valueDB - site.clearDB - noiseDB) / (site.blockedByDB - 2*noiseDB)
	return blockage{float32(max(0, min(1, share))), float32(site.blocked)}
}

// change returns by how much the odds that the link is blocked have risen, where the map gives mapOdds.
// A clear link is put at risk only by rising odds, and a blocked one freed only by falling ones.
func (b blockage) change(mapOdds float64) float64 {
	const faith, tiny = 0.5, 0.001 // the map is coarse
	share, before := float64(b.Share), float64(b.MapOdds)
	if mapOdds > before {
		return faith * (1 - share) * (mapOdds - before) / (1 - before + tiny)
	}
	return faith * share * (mapOdds - before) / (before + tiny)
}

// changeAfter is change for a link whose ends have moved. At rest its own reports outrank the map.
func (b blockage) changeAfter(reaches, mapOdds float64) float64 {
	return min(1, reaches/restReaches) * b.change(mapOdds)
}
