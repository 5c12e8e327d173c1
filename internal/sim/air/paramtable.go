package air

// param indexes paramTable.
type param int

const (
	linkLossAction param = iota
	linkLossTime
	linkLossExcept
	transmitterLossAction
	transmitterLossTime
	transmitterLossExcept
	manualSource
	failsafeDelay
	batteryAction
	batteryLow
	batteryCritical
	batteryEmergency
	batteryCapacity
	supplyBreaker
	flightTimeLimit
	littleTimeAction
	fenceAction
	fenceDistance
	fenceHeight
	homeEnabled
	returnType
	returnHeight
	returnCone
	returnConeRadius
	returnDescendHeight
	returnLandDelay
	returnTimeFactor
	returnTimeMargin
	acceptRadius
	acceptHeight
	takeoffHeight
	takeoffAction
	cruiseSpeed
	armable
	armingCharge
	neededSatellites
	neededHorizontal
	neededVertical
)

type paramEntry struct {
	name    string
	value   float64
	integer bool
	// since is the first minor version of PX4 that has it, or zero if v1.14 does.
	since int
}

// paramTable holds v1.17's defaults for a multicopter. Those after the indexed ones are only stored.
var paramTable = []paramEntry{
	linkLossAction:        {"NAV_DLL_ACT", 0, true, 0},
	linkLossTime:          {"COM_DL_LOSS_T", 10, true, 0},
	linkLossExcept:        {"COM_DLL_EXCEPT", 0, true, 16},
	transmitterLossAction: {"NAV_RCL_ACT", 2, true, 0},
	transmitterLossTime:   {"COM_RC_LOSS_T", 0.5, false, 0},
	transmitterLossExcept: {"COM_RCL_EXCEPT", 0, true, 0},
	manualSource:          {"COM_RC_IN_MODE", 3, true, 0},
	failsafeDelay:         {"COM_FAIL_ACT_T", 5, false, 0},
	batteryAction:         {"COM_LOW_BAT_ACT", 0, true, 0},
	batteryLow:            {"BAT_LOW_THR", 0.15, false, 0},
	batteryCritical:       {"BAT_CRIT_THR", 0.07, false, 0},
	batteryEmergency:      {"BAT_EMERGEN_THR", 0.05, false, 0},
	batteryCapacity:       {"BAT1_CAPACITY", -1, false, 0},
	supplyBreaker:         {"CBRK_SUPPLY_CHK", 0, true, 0},
	flightTimeLimit:       {"COM_FLT_TIME_MAX", -1, true, 0},
	littleTimeAction:      {"COM_FLTT_LOW_ACT", 0, true, 15},
	fenceAction:           {"GF_ACTION", 2, true, 0},
	fenceDistance:         {"GF_MAX_HOR_DIST", 0, false, 0},
	fenceHeight:           {"GF_MAX_VER_DIST", 0, false, 0},
	homeEnabled:           {"COM_HOME_EN", 1, true, 0},
	returnType:            {"RTL_TYPE", 0, true, 0},
	returnHeight:          {"RTL_RETURN_ALT", 30, false, 0},
	returnCone:            {"RTL_CONE_ANG", 45, true, 0},
	returnConeRadius:      {"RTL_MIN_DIST", 10, false, 0},
	returnDescendHeight:   {"RTL_DESCEND_ALT", 10, false, 0},
	returnLandDelay:       {"RTL_LAND_DELAY", 0, false, 0},
	returnTimeFactor:      {"RTL_TIME_FACTOR", 1.1, false, 0},
	returnTimeMargin:      {"RTL_TIME_MARGIN", 100, true, 0},
	acceptRadius:          {"NAV_ACC_RAD", 2, false, 0},
	acceptHeight:          {"NAV_MC_ALT_RAD", 0.8, false, 0},
	takeoffHeight:         {"MIS_TAKEOFF_ALT", 2.5, false, 0},
	takeoffAction:         {"COM_TAKEOFF_ACT", 0, true, 0},
	cruiseSpeed:           {"MPC_XY_CRUISE", 5, false, 0},
	armable:               {"COM_ARMABLE", 1, true, 15},
	armingCharge:          {"COM_ARM_BAT_MIN", -1, false, 15},
	neededSatellites:      {"EKF2_REQ_NSATS", 6, true, 0},
	neededHorizontal:      {"EKF2_REQ_EPH", 3, false, 0},
	neededVertical:        {"EKF2_REQ_EPV", 5, false, 0},

	{"CBRK_FLIGHTTERM", 121212, true, 0},
	{"COM_ACT_FAIL_ACT", 0, true, 0},
	{"COM_DISARM_LAND", 2, false, 0},
	{"COM_DISARM_PRFLT", 10, false, 0},
	{"COM_HOME_IN_AIR", 0, true, 0},
	{"COM_IMB_PROP_ACT", 0, true, 0},
	{"COM_LKDOWN_TKO", 3, false, 0},
	{"COM_OBL_RC_ACT", 0, true, 0},
	{"COM_PARACHUTE", 0, true, 0},
	{"COM_POS_FS_EPH", 5, false, 0},
	{"COM_POS_LOW_ACT", 3, true, 16},
	{"COM_POS_LOW_EPH", -1, false, 0},
	{"COM_RC_OVERRIDE", 1, true, 0},
	{"COM_SPOOLUP_TIME", 1, false, 0},
	{"COM_THROW_EN", 0, true, 15},
	{"COM_WIND_MAX", -1, false, 0},
	{"COM_WIND_MAX_ACT", 0, true, 15},
	{"EKF2_HGT_REF", 1, true, 0},
	{"FD_EXT_ATS_EN", 0, true, 0},
	{"FD_FAIL_P", 60, true, 0},
	{"FD_FAIL_R", 60, true, 0},
	{"GF_PREDICT", 0, true, 0},
	{"GF_SOURCE", 0, true, 0},
	{"MAN_KILL_GEST_T", -1, false, 15},
	{"MPC_ACC_HOR", 3, false, 0},
	{"MPC_JERK_AUTO", 4, false, 0},
	{"MPC_LAND_SPEED", 0.7, false, 0},
	{"MPC_XY_VEL_MAX", 12, false, 0},
	{"MPC_Z_V_AUTO_DN", 1.5, false, 0},
	{"MPC_Z_V_AUTO_UP", 3, false, 0},
	{"NAV_MIN_GND_DIST", -1, false, 16},
	{"NAV_TRAFF_AVOID", 1, true, 0},
	{"RC_MAP_KILL_SW", 0, true, 0},
	{"RC_MAP_TERM_SW", 0, true, 17},
	{"RTL_PLD_MD", 0, true, 0},
}
