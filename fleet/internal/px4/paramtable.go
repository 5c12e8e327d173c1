package px4

// parameter indexes paramTable.
type parameter int

const (
	linkLossAction parameter = iota
	returnHeight
	batteryAction
	linkLossExceptions
	linkLossTime
	returnType
	coneAngle
	coneRadius
	landDelay
	precisionLanding
	acceptRadius
	acceptHeight
	acceleration
	jerk
	homeEnabled
	homeInAir
	fenceAction
	fenceDistance
	fenceHeight
	fencePrediction
	fenceSource
	transmitterAction
	transmitterExceptions
	manualSource
	batteryLow
	batteryCritical
	batteryEmergency
	batteryCapacity
	supplyBreaker
	failsafeDelay
	cruiseSpeed
	topSpeed
	climbSpeed
	descentSpeed
	disarmAfterLanding
	disarmWhenIdle
	flightTimeLimit
	takeoffAction
	throwLaunch
	trafficAction
	windLimit
	windAction
	accuracyLimit
	accuracyAction
	propellerAction
	motorFailureAction
	terminationBreaker
	parachute
	parameterCount
)

type paramEntry struct {
	name    string
	integer bool
	// usual is a multicopter's default, which stands in for a value that is not known.
	usual float64
	// since is the first minor version of PX4 that has it, or zero if v1.14 does.
	since int
}

var paramTable = [parameterCount]paramEntry{
	linkLossAction:        {"NAV_DLL_ACT", true, 0, 0},
	returnHeight:          {"RTL_RETURN_ALT", false, 30, 0},
	batteryAction:         {"COM_LOW_BAT_ACT", true, 0, 0},
	linkLossExceptions:    {"COM_DLL_EXCEPT", true, 0, 16},
	linkLossTime:          {"COM_DL_LOSS_T", true, 10, 0},
	returnType:            {"RTL_TYPE", true, 0, 0},
	coneAngle:             {"RTL_CONE_ANG", true, 45, 0},
	coneRadius:            {"RTL_MIN_DIST", false, 10, 0},
	landDelay:             {"RTL_LAND_DELAY", false, 0, 0},
	precisionLanding:      {"RTL_PLD_MD", true, 0, 0},
	acceptRadius:          {"NAV_ACC_RAD", false, 2, 0},
	acceptHeight:          {"NAV_MC_ALT_RAD", false, 0.8, 0},
	acceleration:          {"MPC_ACC_HOR", false, 3, 0},
	jerk:                  {"MPC_JERK_AUTO", false, 4, 0},
	homeEnabled:           {"COM_HOME_EN", true, 1, 0},
	homeInAir:             {"COM_HOME_IN_AIR", true, 0, 0},
	fenceAction:           {"GF_ACTION", true, 2, 0},
	fenceDistance:         {"GF_MAX_HOR_DIST", false, 0, 0},
	fenceHeight:           {"GF_MAX_VER_DIST", false, 0, 0},
	fencePrediction:       {"GF_PREDICT", true, 0, 0},
	fenceSource:           {"GF_SOURCE", true, 0, 0},
	transmitterAction:     {"NAV_RCL_ACT", true, 2, 0},
	transmitterExceptions: {"COM_RCL_EXCEPT", true, 0, 0},
	manualSource:          {"COM_RC_IN_MODE", true, 3, 0},
	batteryLow:            {"BAT_LOW_THR", false, 0.15, 0},
	batteryCritical:       {"BAT_CRIT_THR", false, 0.07, 0},
	batteryEmergency:      {"BAT_EMERGEN_THR", false, 0.05, 0},
	batteryCapacity:       {"BAT1_CAPACITY", false, -1, 0},
	supplyBreaker:         {"CBRK_SUPPLY_CHK", true, 0, 0},
	failsafeDelay:         {"COM_FAIL_ACT_T", false, 5, 0},
	cruiseSpeed:           {"MPC_XY_CRUISE", false, 5, 0},
	topSpeed:              {"MPC_XY_VEL_MAX", false, 12, 0},
	climbSpeed:            {"MPC_Z_V_AUTO_UP", false, 3, 0},
	descentSpeed:          {"MPC_Z_V_AUTO_DN", false, 1.5, 0},
	disarmAfterLanding:    {"COM_DISARM_LAND", false, 2, 0},
	disarmWhenIdle:        {"COM_DISARM_PRFLT", false, 10, 0},
	flightTimeLimit:       {"COM_FLT_TIME_MAX", true, -1, 0},
	takeoffAction:         {"COM_TAKEOFF_ACT", true, 0, 0},
	throwLaunch:           {"COM_THROW_EN", true, 0, 15},
	trafficAction:         {"NAV_TRAFF_AVOID", true, 1, 0},
	windLimit:             {"COM_WIND_MAX", false, -1, 0},
	windAction:            {"COM_WIND_MAX_ACT", true, 0, 15},
	accuracyLimit:         {"COM_POS_LOW_EPH", false, -1, 0},
	accuracyAction:        {"COM_POS_LOW_ACT", true, 3, 16},
	propellerAction:       {"COM_IMB_PROP_ACT", true, 0, 0},
	motorFailureAction:    {"COM_ACT_FAIL_ACT", true, 0, 0},
	terminationBreaker:    {"CBRK_FLIGHTTERM", true, terminationOff, 0},
	parachute:             {"COM_PARACHUTE", true, 0, 0},
}

func (p parameter) String() string { return paramTable[p].name }

// shapesReturn is true for the parameters without which the way of PX4's own return is not known.
func (p parameter) shapesReturn() bool {
	return p == returnHeight || p >= returnType && p <= homeInAir
}

// PX4's values for the parameters that are judged or written.
const (
	// NAV_DLL_ACT and NAV_RCL_ACT, and their exceptions.
	linkLossHold      = 1
	linkLossReturn    = 2
	linkLossLand      = 3
	linkLossTerminate = 5
	linkLossDisarm    = 6
	exceptInHold      = 1 << 1

	batteryLand         = 2
	batteryReturnOrLand = 3

	// GF_ACTION, COM_WIND_MAX_ACT and COM_POS_LOW_ACT. COM_ACT_FAIL_ACT terminates at the same value.
	actionHold      = 2
	actionReturn    = 3
	actionTerminate = 4
	actionLand      = 5

	noManualControl = 4
	terminationOff  = 121212
	supplyChecksOff = 894281
)
