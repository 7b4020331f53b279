// The units of a train are offered only while that train is selected, and a unit sets the MW.
const outageForm = document.querySelector("#form");

function offerUnits() {
  const { resource, unit } = outageForm.elements;
  const code = resource.selectedOptions[0]?.text;
  let hasUnits = false;
  for (const group of unit.querySelectorAll("optgroup")) {
    group.hidden = group.disabled = group.label !== code;
    hasUnits ||= !group.hidden;
  }
  const own = [...unit.options].find((option) => option.value === unit.value && !option.parentElement.hidden);
  if (!own) {
    unit.value = "";
    followUnit();
  } else {
    own.selected = true;
  }
  unit.closest("#div_id_unit").hidden = !hasUnits;
}

function followUnit() {
  const { unit, available_mw: mw } = outageForm.elements;
  mw.value = unit.value ? "" : "0";
  mw.placeholder = unit.value ? "Set by the unit" : "";
}

if (outageForm.elements.unit && !outageForm.elements.unit.disabled) {
  offerUnits();
  outageForm.elements.resource.addEventListener("change", offerUnits);
  outageForm.elements.unit.addEventListener("change", followUnit);
}
