// The reports of --json, each one object on one line. docs/results.md lists the keys.
#pragma once

#include <string>

#include "run/compare.hpp"
#include "run/export.hpp"
#include "run/outcome.hpp"
#include "run/plan.hpp"

namespace cm {

// With `verified`, the object says that `verify` has proven the claim again.
std::string outcome_json(const Outcome& outcome, bool verified = false);
std::string plan_json(const Model& model, const Plan& plan);
std::string comparison_json(const Comparison& comparison);
std::string export_json(const ExportReport& report);

}  // namespace cm
