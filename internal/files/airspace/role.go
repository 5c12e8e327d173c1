package airspace

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/dbsd-project/dbsd/internal/files/document"
	"github.com/dbsd-project/dbsd/internal/files/feature"
)

type role int

const (
	unmarked role = iota
	boundary
	noFly
	// doubted is closed like noFly, though it may have been meant as the boundary.
	doubted
)

// marking is a shape's role, and a clause that says how it is known.
type marking struct {
	role   role
	reason string
}

var roles = map[string]role{
	"boundary": boundary, "inclusion": boundary,
	"nofly": noFly, "noflyzone": noFly, "nfz": noFly, "zone": noFly, "exclusion": noFly, "keepout": noFly,
}

// maxForeignAttributes is how many attributes beyond a drawing tool's a shape may have and still pass for
// the operator's own. No list of words knows every authority's data, but all such data has many attributes.
const maxForeignAttributes = 3

// The patterns match the result of words.
var (
	// banWords say that flight is limited.
	banWords = regexp.MustCompile(`prohib|proib|restri[cnz]|forbid|\bbanned|\bno ?(fly|flight|go|drones?|uas|entry)\b|\bnofly|\bnfz|\bfrz\b|\btfr\b|` +
		`keep ?out|do not fly|exclu[sd]|\bavoid|danger|req(uires?)? authori|conditional|geo ?zone|geographical zone|\buas ?zone|\bu ?space\b|notam|` +
		`verbot|verbod|sperr|beschrank|interdi|reglement|vietat|divieto|zakaz|forbud|forbjud|kielto|запрет|απαγορ|禁止|禁飞|禁飛|限飞|금지`)
	// placeWords name places that are closed or protected as a rule.
	placeWords = regexp.MustCompile(`air ?port|air ?field|air ?base|aerodrom|aeroport|aeropuert|aeroway|flughafen|flugplatz|luchthaven|lotnisk|heliport|helipad|` +
		`runway|\b(ctr|atz|tma|matz|ed [rdp]|ls [rdp]|lf [rdp]|eg [rdp])\b|control(led)? (zone|airspace)|kontrollzone|\bclass [b-e]\b|milit|prison|penitenti|` +
		`hospital|nuclear|power (plant|station)|embassy|protect|proteg|protett|schutz|\breserv(e|a|at)\b|riserva|natura ?2000|national ?park|` +
		`par(c|que|co) (na[tcz]ional|natur)|wildlife|wilderness|sanctuary|conservation|sensitive|空港|机场|공항`)
	// zoneKeys are attributes that only the data of authorities have.
	zoneKeys = regexp.MustCompile(`restriction|authority|applicability|prohibit|\bno ?fly|\bnfz|icao|airspace|aeroway|military|protect|iucn|wdpa|notam|legal|` +
		`^(reason|variant|uomdimensions|extent subtype|layer (upper|lower))|(upper|lower) ?(limit|val|alt)`)
	// classKeys say what kind of thing a shape is, and ownKinds are the answers that a flying area may give.
	classKeys = regexp.MustCompile(`^(zone ?|area ?)?(type?|kind|class|category|designation)( code)?$`)
	ownKinds  = regexp.MustCompile(`^(poly|multipoly|rect|circle|line|point|marker|shape|feature|area$|allow|permitted|` +
		`field|fly|flight|boundary|inclusion|(geo ?)?fence|site$|operat|mission|test|trial)`)
	// ownNames are what people call their flying area.
	ownNames = regexp.MustCompile(`^(the |my |our |test )?(field|fly|flight)`)
	// drawingKeys are the attributes that drawing tools write, and dbsd's own.
	drawingKeys = regexp.MustCompile(`^(role|name|title|descr|note|comment|snippet|type|kind|shape|subtype|radius|floor m|ceiling m|area|perimeter|length|` +
		`(f|g|uu|object)? ?id$|stroke|fill|marker|colou?r|opacity|weight|style|icon|umap|layer$|path$|` +
		`timestamp|begin$|end$|altitudemode|tessellate|extrude|visibility|draworder)`)
)

// words returns text in lower case and without accents, with one space for each run of signs.
func words(text string) string {
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return ' '
	}, norm.NFD.String(text))
	return norm.NFC.String(strings.Join(strings.Fields(plain), " "))
}

func roleNamed(text string) role { return roles[strings.ReplaceAll(words(text), " ", "")] }

// markingOf tells a feature's role. Only the property role outranks signs that the place is closed,
// and not even that outranks a stated ban.
func markingOf(f feature.Feature, collection feature.Collection, fileName string) (marking, error) {
	stated := f.Attributes["role"]
	ban := statedBan(f)
	switch role := roleNamed(stated); {
	case role == unmarked && stated != "":
		return marking{}, fmt.Errorf("the role must be boundary or no-fly, not %s", document.Quote(stated))
	case role == boundary && ban != "":
		return marking{}, fmt.Errorf("its role is boundary, but %s; if you may fly there, draw your own area", ban)
	case role != unmarked:
		return marking{role, has("role", stated)}, nil
	case ban != "":
		return marking{noFly, ban}, nil
	}
	named := marking{}
	for _, key := range []string{"type", "kind", "name"} {
		if role := roleNamed(f.Attributes[key]); role == noFly || role == boundary && named.role == unmarked {
			named = marking{role, has(key, f.Attributes[key])}
		}
	}
	if named.role == noFly {
		return named, nil
	}
	// A park's outline is often named Boundary, and in OpenStreetMap that is its type.
	sign := signOfClosure(f)
	switch {
	case sign != "" && named.role == boundary:
		return marking{doubted, sign}, nil
	case sign != "":
		return marking{noFly, sign}, nil
	}
	if doubt := doubtOfOwnership(f, collection, fileName); doubt != "" {
		return marking{doubted, doubt}, nil
	}
	return named, nil
}

func has(key, value string) string {
	return fmt.Sprintf("its %s is %s", document.Quote(key), document.Quote(value))
}

func keysOf(attributes feature.Attributes) []string { return slices.Sorted(maps.Keys(attributes)) }

// statedBan finds a ban in an attribute whose job is to state one.
func statedBan(f feature.Feature) string {
	for _, key := range []string{"restriction", "type", "kind", "class", "category"} {
		if value := words(f.Attributes[key]); banWords.MatchString(value) && value != "no restriction" && value != "unrestricted" {
			return has(key, f.Attributes[key])
		}
	}
	return ""
}

func closedKey(f feature.Feature) string {
	sets := []feature.Attributes{f.Attributes}
	for _, part := range f.Parts {
		sets = append(sets, part.Attributes)
	}
	for _, attributes := range sets {
		for _, key := range keysOf(attributes) {
			if zoneKeys.MatchString(words(key)) {
				return "it has the attribute " + document.Quote(key)
			}
		}
	}
	return ""
}

func soundsClosed(text string) bool {
	text = words(text)
	return banWords.MatchString(text) || placeWords.MatchString(text)
}

// signOfClosure finds a word or an attribute of a restricted or protected place.
func signOfClosure(f feature.Feature) string {
	if sign := closedKey(f); sign != "" {
		return sign
	}
	for _, key := range keysOf(f.Attributes) {
		// A marker's symbol is often an airport or a hospital.
		if !styleKey.MatchString(key) && soundsClosed(f.Attributes[key]) || key == "styleurl" && banWords.MatchString(words(f.Attributes[key])) {
			return has(key, f.Attributes[key])
		}
	}
	if i := slices.IndexFunc(f.Folders, soundsClosed); i >= 0 {
		return "it is in the folder " + document.Quote(f.Folders[i])
	}
	return ""
}

// doubtOfOwnership finds a reason to think that the operator did not draw an area to fly in.
func doubtOfOwnership(f feature.Feature, collection feature.Collection, fileName string) string {
	// A marker is never the boundary, and its attributes alone do not make it a zone.
	if !slices.ContainsFunc(f.Parts, func(part feature.Part) bool { return mayEnclose(f, part) }) {
		return ""
	}
	foreign := 0
	for _, key := range keysOf(f.Attributes) {
		name, value := words(key), words(f.Attributes[key])
		if classKeys.MatchString(name) && !ownKinds.MatchString(value) {
			return has(key, f.Attributes[key])
		}
		if !drawingKeys.MatchString(name) {
			foreign++
		}
	}
	// A file of a field and its zones is often named after the zones.
	alone := len(collection.Features) == 1
	switch {
	case foreign > maxForeignAttributes:
		return fmt.Sprintf("it has %d attributes that dbsd does not know, as the data of authorities have", foreign)
	case soundsClosed(collection.Title) && (alone || !ownNames.MatchString(words(f.Name))):
		return "the file's title is " + document.Quote(collection.Title)
	case soundsClosed(fileName) && alone:
		return "the file's name is " + document.Quote(fileName)
	}
	return ""
}

func mayEnclose(f feature.Feature, part feature.Part) bool {
	if part.Kind != feature.Point {
		return true
	}
	lengthM, _ := radiusM(f.Attributes, part.Attributes) // the error comes again when the shape is made
	return lengthM > 0
}
