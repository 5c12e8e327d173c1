package fleet

import "github.com/dbsd-project/dbsd/fleet/internal/px4"

// FenceWarning says how the fence that provisioning uploads differs from the airspace, or is empty if it does not.
// The settings must be valid.
func (s Settings) FenceWarning() string { return px4.FenceWarning(s.Airspace) }
