# Mappings merge with the parent's, key by key. A list or a single value replaces the parent's, and null removes it.
#
# parameters:
#   programme_hr: {value: 0.9, range: [0.8, 1], distribution: lognormal, source: "..."}
#   on_programme: 0
#
# In a formula that replaces the parent's, its own name means the parent's expression:
# formulas:
#   SOME_RATE: SOME_RATE * programme_hr ^ on_programme
#
# A new cycle replaces the parent's, unless "inherited" stands for the parent's steps:
# cycle:
#   - inherited
#   - NEW_MOVE: {from: SOME_STATE, to: ANOTHER_STATE, probability: 0.1}
#
# If the parent has perspectives, a new category counts only in those that list it:
# costs:
#   programme: {per_year: 100 * on_programme}
# perspectives:
#   SOME_PERSPECTIVE: [inherited, cost.programme]
#
# scenarios:
#   programme: {on_programme: 1}
