package table

import (
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
)

type feature struct {
	ID       any
	Geometry *struct {
		Type        string
		Coordinates json.RawMessage
	}
	Properties map[string]any
}

// openGeoJSON makes a row of each feature: its point, its id and its properties.
// Numbers stay as they are written, since a long id does not fit a float.
func (r *reader) openGeoJSON(text string) []sheet {
	var file struct {
		feature
		Type     string
		Features []feature
	}
	if r.Kind != Sites {
		r.refuse("this is JSON, not a table; only sites can be GeoJSON")
		return nil
	}
	if strings.Count(text, "{") > 10*maxRows { // bounds what decoding allocates
		r.tooLarge("the file has more than %d objects", 10*maxRows)
		return nil
	}
	in := json.NewDecoder(strings.NewReader(text))
	in.UseNumber()
	err := in.Decode(&file)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		r.refuse("line %d is not valid JSON", strings.Count(text[:min(int(syntax.Offset), len(text))], "\n")+1)
		return nil
	}
	if file.Type == "Feature" {
		file.Features = []feature{file.feature}
	} else if file.Type != "FeatureCollection" {
		err = errors.ErrUnsupported
	}
	if err != nil || firstByte(text[in.InputOffset():]) != 0 {
		r.refuse("this is not one whole GeoJSON FeatureCollection")
		return nil
	}

	return r.featureSheet(file.Features)
}

// featureSheet has a column for each property, after those of the point. Its header
// is row 0, so that a row's number is its feature's.
func (r *reader) featureSheet(features []feature) []sheet {
	const maxProperties = 1000
	keys := map[string]bool{}
	for _, f := range features {
		if _, own := f.Properties["id"]; f.ID != nil && !own {
			keys["id"] = true
		}
		for key := range f.Properties {
			keys[key] = true
		}
	}
	if len(keys) > maxProperties {
		r.tooLarge("the features have more than %d different properties", maxProperties)
		return nil
	}
	// The point beats any property that claims to be a coordinate.
	maps.DeleteFunc(keys, func(key string, _ bool) bool {
		t := newTitle(key)
		return t.matches(latField) || t.matches(lonField)
	})
	header := append([]string{"lon", "lat"}, slices.Sorted(maps.Keys(keys))...)
	// Only an extra field can be a list, or true or false.
	structured := make([]bool, len(header))
	for i, key := range header {
		t := newTitle(key)
		structured[i] = slices.ContainsFunc(r.fields, func(f field) bool {
			column, _ := r.mapped(f.name)
			return f.isExtra() && (t.matches(f) || fold(column) == fold(key) || column == "#"+strconv.Itoa(i+1))
		})
	}
	return []sheet{{scan: func(visit func(int, []string) bool) error {
		cells := slices.Clone(header)
		for i := 0; visit(i, cells) && i < len(features); i++ {
			features[i].fill(header, structured, cells)
		}
		return nil
	}}}
}

func (f feature) fill(header []string, structured []bool, cells []string) {
	var point []json.Number
	g := f.Geometry
	isPoint := g != nil && g.Type == "Point" && json.Unmarshal(g.Coordinates, &point) == nil
	if !isPoint || len(point) < 2 {
		point = []json.Number{notPoint, notPoint}
	}
	cells[0] = point[0].String()
	cells[1] = point[1].String()
	for i := 2; i < len(header); i++ {
		value := f.Properties[header[i]]
		if value == nil && header[i] == "id" {
			value = f.ID
		}
		switch value := value.(type) {
		case string:
			cells[i] = value
		case json.Number:
			cells[i] = value.String()
		default:
			cells[i] = ""
			if structured[i] && value != nil {
				cells[i] = structuredText(value)
			}
		}
	}
}

var jsonSpans = strings.NewReplacer(`[["`, "", `"]]`, "", `"],["`, "; ", `","`, "-")

// structuredText writes a day file's hours as a table has them, and any other value as JSON.
func structuredText(value any) string {
	data, _ := json.Marshal(value) // it was read from JSON
	switch text := string(data); {
	case strings.HasPrefix(text, `[["`):
		return jsonSpans.Replace(text)
	case text == "[]":
		return ""
	default:
		return text
	}
}

// notPoint stands in the coordinates of a feature that has no point.
const notPoint = "#NOT A POINT"
