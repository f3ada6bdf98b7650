"""The codes of the caveats that other code looks for."""

FAILED_FIT = "failed_fit"
NOT_CONVERGED = "not_converged"
US_TARGETS = "us_targets"
ON_A_BOUND = "on_a_bound"
NOT_IDENTIFIED = "not_identified"
NO_CONFIDENCE = "intervals_not_valid"
NARROW_INTERVALS = "intervals_too_narrow"
TRANSCRIBED = "model_transcribed_data"

OF_INTERVALS = (NO_CONFIDENCE, NARROW_INTERVALS)  # which go only to tables that have some

# Their tags, the gravest first. Any other caveat comes after these.
TAGS = {
    FAILED_FIT: "failed fit",
    NOT_CONVERGED: "not converged",
    US_TARGETS: "US targets",
    ON_A_BOUND: "on a bound",
    NOT_IDENTIFIED: "not identified",
    NO_CONFIDENCE: "intervals not valid",
    NARROW_INTERVALS: "intervals too narrow",
    TRANSCRIBED: "model-transcribed data",
}
