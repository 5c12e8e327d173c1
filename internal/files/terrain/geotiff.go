package terrain

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dbsd-project/dbsd/internal/files/crs"
	"github.com/dbsd-project/dbsd/internal/files/document"
)

// The keys of GeoTIFF 1.1 that are read, and some of their values.
const (
	keyModel         = 1024
	keyRasterType    = 1025
	keyGeographic    = 2048
	keyDatum         = 2050
	keyPrimeMeridian = 2051
	keyAngleUnit     = 2054
	keyProjected     = 3072
	keyProjection    = 3074
	keyLengthUnit    = 3076
	keyVertical      = 4096
	keyVerticalUnit  = 4099

	modelGeographic = 2
	pixelIsPoint    = 2
	userDefined     = 32767
	greenwich       = 8901
	unitMetre       = 9001
	unitDegree      = 9102
)

const warpHint = "`gdalwarp -t_srs EPSG:4326 FILE out.tif` converts it"

var (
	gdalItem = regexp.MustCompile(`role="(scale|offset|unittype)"[^>]*>([^<]*)<`)
	// heightUnitsM has GDAL's names for units, and the EPSG's codes of units and of vertical systems in feet.
	heightUnitsM = map[string]float64{
		"": 1, "m": 1, "metre": 1, "meter": 1, "metres": 1, "meters": 1, "9001": 1, "cm": 0.01,
		"ft": footM, "foot": footM, "feet": footM, "9002": footM, "us survey foot": 1200.0 / 3937, "9003": 1200.0 / 3937,
	}
	verticalInFeet = map[int]int{8228: 9002, 6360: 9003, 5702: 9003}
)

func openTIFF(file *io.SectionReader) (*raster, error) {
	d, err := firstDirectory(file)
	if err != nil {
		return nil, err
	}
	image, err := newTIFFImage(d)
	if err != nil {
		return nil, cmp.Or(d.err, err)
	}
	keys := geoKeysOf(d)
	r := &raster{columns: image.columns, rows: image.rows, isPicture: image.sampleBytes == 1, fill: image.fill}
	placeErr := r.placeBy(d, keys)
	var systemErr error
	r.system, systemErr = keys.system()
	return r, cmp.Or(d.err, placeErr, systemErr, image.takeUnits(d, keys), d.refuseMask(), d.err)
}

// geoKeys holds the keys whose value is one short number.
type geoKeys map[int]int

func geoKeysOf(d *directory) geoKeys {
	keys := geoKeys{}
	numbers := d.numbers(tagGeoKeys)
	for i := 4; i+3 < len(numbers); i += 4 {
		if numbers[i+1] == 0 {
			keys[int(numbers[i])] = int(numbers[i+3])
		}
	}
	return keys
}

func (r *raster) placeBy(d *directory, keys geoKeys) error {
	matrix, tie, scale := d.numbers(tagTransformation), d.numbers(tagTiePoints), d.numbers(tagPixelScale)
	var tied xy // the pixel that lies at r.corner
	switch {
	case len(tie) >= 6 && len(scale) >= 2:
		tied = xy{tie[0], tie[1]}
		r.corner = xy{tie[3], tie[4]}
		r.across, r.down = xy{scale[0], 0}, xy{0, -scale[1]}
		if scale[1] < 0 {
			return errors.New("its pixels' height is negative, which programs read in two ways; " + warpHint)
		}
	case len(matrix) == 16:
		r.corner = xy{matrix[3], matrix[7]}
		r.across, r.down = xy{matrix[0], matrix[4]}, xy{matrix[1], matrix[5]}
	default:
		return errors.New("a TIFF that does not say where it lies; `gdal_translate FILE out.tif` takes that from a .tfw file beside it")
	}
	if keys[keyRasterType] == pixelIsPoint {
		tied = xy{tied.x + 0.5, tied.y + 0.5}
	}
	r.corner.x -= tied.x*r.across.x + tied.y*r.down.x
	r.corner.y -= tied.x*r.across.y + tied.y*r.down.y
	return nil
}

func (k geoKeys) system() (crs.System, error) {
	code := k.epsgCode()
	system, err := crs.FromEPSG(code)
	switch {
	case len(k) == 0 || k[keyModel] == 0 && code == 0:
		return system, errors.New("its projection is unknown, since it names none; `gdal_translate -a_srs EPSG:CODE FILE out.tif` gives it one")
	case code == 0 || code == userDefined:
		return system, errors.New("its projection is unknown, since it has no EPSG code; " + warpHint)
	case err != nil || system.InDegrees() != (k[keyModel] == modelGeographic) && k[keyModel] != 0:
		return system, fmt.Errorf("its projection or datum, EPSG:%d, is unknown to dbsd; %s", code, warpHint)
	case cmp.Or(k[keyLengthUnit], unitMetre) != unitMetre && !system.InDegrees(),
		cmp.Or(k[keyAngleUnit], unitDegree) != unitDegree && system.InDegrees(), cmp.Or(k[keyPrimeMeridian], greenwich) != greenwich:
		return system, errors.New("its projection is in neither metres nor degrees from Greenwich; " + warpHint)
	}
	return system, nil
}

// epsgCode also finds the code of a system that is given by its parts: a datum, and perhaps a UTM zone.
func (k geoKeys) epsgCode() int {
	const datumToSystem, utmNorth, utmSouth, utmToSystem = -2000, 16000, 16100, 16600
	geographic := k[keyGeographic]
	if datum := k[keyDatum]; cmp.Or(geographic, userDefined) == userDefined && datum > 6000 && datum < 7000 {
		geographic = datum + datumToSystem
	}
	if k[keyModel] == modelGeographic {
		return geographic
	}
	_, datumErr := crs.FromEPSG(geographic)
	projection := k[keyProjection]
	isUTM := projection > utmNorth && projection <= utmNorth+60 || projection > utmSouth && projection <= utmSouth+60
	if cmp.Or(k[keyProjected], userDefined) == userDefined && datumErr == nil && isUTM {
		return projection + utmToSystem
	}
	return k[keyProjected]
}

// takeUnits reads how values become metres above sea level.
func (image *tiffImage) takeUnits(d *directory, keys geoKeys) error {
	const firstEllipsoid, lastEllipsoid, wgs84Heights, etrs89Heights = 5001, 5035, 4979, 4937
	for _, code := range []int{keys[keyVertical], keys[keyGeographic]} {
		if code >= firstEllipsoid && code <= lastEllipsoid || code == wgs84Heights || code == etrs89Heights {
			return errors.New("its heights count from the ellipsoid, which is up to 106 m from sea level; `gdalwarp -t_srs EPSG:4326+5773` converts them")
		}
	}
	items := map[string]string{}
	for _, match := range gdalItem.FindAllStringSubmatch(d.text(tagGDALMetadata), -1) {
		items[match[1]] = strings.ToLower(strings.TrimSpace(match[2]))
	}
	unit := items["unittype"]
	if code := cmp.Or(keys[keyVerticalUnit], verticalInFeet[keys[keyVertical]]); code != 0 && unit == "" {
		unit = fmt.Sprint(code)
	}
	scale, scaleOK := document.Number(cmp.Or(items["scale"], "1"))
	offset, offsetOK := document.Number(cmp.Or(items["offset"], "0"))
	if heightUnitsM[unit] == 0 || !scaleOK || !offsetOK || scale == 0 {
		return fmt.Errorf("the unit of its heights, %s, or their scale is not understood", document.Quote(unit))
	}
	image.scaleM, image.offsetM = scale*heightUnitsM[unit], offset*heightUnitsM[unit]
	image.noData = math.NaN()
	if text := strings.ToLower(d.text(tagGDALNoData)); text != "" {
		var err error
		image.noData, err = strconv.ParseFloat(strings.TrimPrefix(strings.Replace(text, "-nan", "nan", 1), "+"), 64)
		if err != nil {
			return fmt.Errorf("damaged: its no-data value is %s", document.Quote(text))
		}
	}
	return nil
}
