package mip

import "strconv"

// name joins a label to the labels of some nodes. It is empty in a model that has
// no names.
func (b *builder) name(label string, nodes ...int32) string {
	if b.labels == nil {
		return ""
	}
	for _, j := range nodes {
		label += "_" + b.labels[j]
	}
	return label
}

// arcName names an arc's lab and end only where the problem has several.
func (b *builder) arcName(params *parameters, prefix string, a arc) string {
	if b.labels == nil {
		return ""
	}
	via := ""
	if a.endsTrip() && len(params.problem.Labs) > 1 {
		via = numbered(via, "l", a.lab)
	}
	if a.kind == returning && len(params.ends) > 1 {
		via = numbered(via, "e", a.end)
	}
	switch a.kind {
	case leaving:
		return b.name(numbered(prefix+"_leave", "k", a.vehicle), a.to)
	case direct:
		return b.name(prefix+"_direct", a.from, a.to)
	case replenishment:
		return b.name(prefix+"_replenish"+via, a.from, a.to)
	default:
		return b.name(prefix+"_return"+via, a.from)
	}
}

// numbered adds a letter and a number, counted from 1, to a label. The letters are
// k for a type of vehicle, l for a lab, e for an end, a for an ability, d for a
// driver and t for a time.
func numbered(label, letter string, index int32) string {
	return label + "_" + letter + strconv.Itoa(int(index)+1)
}
