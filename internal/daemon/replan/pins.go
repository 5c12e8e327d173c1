package replan

// toPlace returns the drones that a plan is for. A pinned one serves from its place, wherever it is now.
func (r *Replanner) toPlace(s Snapshot) []relay {
	relays := r.relays(s, available)
	for j := range relays {
		if place, pinned := s.Pins[relays[j].ID]; pinned {
			relays[j].Goal = &place
			relays[j].radio.Position = place
			relays[j].radio.Pinned = true
		}
	}
	return relays
}

// With returns a replanner with other settings, for which a plan is due at once. It keeps the terminals' routes,
// so that a change of the settings alone hands none over.
func (r *Replanner) With(settings Settings) (*Replanner, error) {
	next, err := New(settings, r.learner)
	if err != nil {
		return nil, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	next.plans = r.plans
	next.worthMbps = r.worthMbps
	next.allocated = r.allocated
	next.planned = r.planned
	return next, nil
}
