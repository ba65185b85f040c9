"""The commands that maths may hold: those of amsmath and amssymb that every renderer can show."""

from __future__ import annotations


def _table(entries: str) -> dict[str, str]:
    """Each entry is a character, then the name of its command."""
    return {"\\" + entry[1:]: entry[0] for entry in entries.split()}


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


GREEK = _table(
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu "
    "νnu ξxi πpi ϖvarpi ρrho ϱvarrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma "
    "ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega"
)
RELATIONS = _table(
    "≤le ≤leq ≥ge ≥geq ⩽leqslant ⩾geqslant ≦leqq ≧geqq ≠ne ≠neq ≰nleq ≱ngeq ≮nless ≯ngtr ≪ll ≫gg ≈approx "
    "≡equiv ∼sim ≃simeq ≅cong ∝propto ≜triangleq ≺prec ≻succ ⪯preceq ⪰succeq ∈in ∉notin ∋ni ⊂subset ⊃supset "
    "⊆subseteq ⊇supseteq ⊊subsetneq ⊋supsetneq ⊈nsubseteq ⟂perp ∥parallel ∣mid →to →rightarrow ←leftarrow "
    "←gets ↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⟶longrightarrow ⟵longleftarrow "
    "⟷longleftrightarrow ⟹Longrightarrow ⟸Longleftarrow ⟺Longleftrightarrow ⟹implies ⟸impliedby ⟺iff "
    "↦mapsto ⟼longmapsto ↑uparrow ↓downarrow ↗nearrow ↘searrow ⇝rightsquigarrow ≶lessgtr ≷gtrless ∴therefore"
)
OPERATIONS = _table(
    "⋅cdot ×times ÷div ±pm ∓mp ∗ast ⋆star ∘circ ∙bullet ∪cup ∩cap ∖setminus ∧wedge ∧land ∨vee ∨lor ⊕oplus "
    "⊗otimes ⊙odot †dagger ⊺intercal"
)
LARGE = _table("∑sum ∏prod ∫int ⋃bigcup ⋂bigcap ⋁bigvee ⋀bigwedge")
DELIMITERS = _table("{{ }} ‖| ‖Vert |vert ⟨langle ⟩rangle ⌊lfloor ⌋rfloor ⌈lceil ⌉rceil") | _table(
    "|lvert |rvert ‖lVert ‖rVert"
)
SYMBOLS = {
    **GREEK,
    **RELATIONS,
    **OPERATIONS,
    **LARGE,
    **DELIMITERS,
    **_table(
        "∞infty ∅emptyset ∅varnothing ∂partial ∇nabla ∀forall ∃exists ∄nexists ¬neg ¬lnot ⊤top ⊥bot ℓell "
        "′prime …ldots …dots ⋯cdots ⋮vdots ⋱ddots □square ■blacksquare △triangle ▲blacktriangle ∠angle "
        "✓checkmark :colon %% $$ && ## __"
    ),
}
SPACES = {
    r"\,": 1 / 6,
    r"\:": 2 / 9,
    r"\;": 5 / 18,
    r"\!": -1 / 6,
    "\\ ": 1 / 3,
    r"\quad": 1,
    r"\qquad": 2,
}  # em
LIMITS = _commands("min max inf sup lim liminf limsup det gcd Pr")  # in a display, their index goes below
FUNCTIONS = LIMITS | _commands("arg dim ker deg exp ln log sin cos tan bmod")
STYLES = _commands("displaystyle textstyle scriptstyle")
SIZES = {r"\big": 1.2, r"\Big": 1.8, r"\bigg": 2.4, r"\Bigg": 3.0}

# Each accent's combining character.
ACCENTS = _table(
    "\u0304bar \u0302hat \u0302widehat \u0303tilde \u0303widetilde \u20d7vec \u0307dot \u0308ddot"
)
ACCENTS |= _table("\u030ccheck \u20d7overrightarrow")
FONTS = _commands("mathrm mathit mathbf mathsf mathtt mathbb mathcal mathfrak boldsymbol")
TEXT_FACES = _commands("text textbf textit texttt")
ARGUMENTS = {
    **dict.fromkeys([*ACCENTS, *FONTS], 1),
    **dict.fromkeys(_commands("sqrt overline underline overbrace underbrace boxed phantom operatorname"), 1),
    **dict.fromkeys(_commands("operatorname* xrightarrow xleftarrow"), 1),
    **dict.fromkeys(_commands("frac dfrac tfrac binom overset underset"), 2),
}
# The brackets around each environment.
ENVIRONMENTS = {
    **dict.fromkeys(("matrix", "smallmatrix", "array", "aligned", "gathered"), ("", "")),
    **{"pmatrix": ("(", ")"), "bmatrix": ("[", "]"), "Bmatrix": ("{", "}"), "cases": ("{", "")},
    **{"vmatrix": ("|", "|"), "Vmatrix": ("‖", "‖")},
}

# Other spellings, and what common packages and teachers' own macros define.
SYNONYMS = {
    **{"\\" + letter: rf"\mathbb{{{letter}}}" for letter in "RNZQC"},
    **{"\\" + name: rf"\operatorname*{{{name}}}" for name in ("argmin", "argmax")},
    **{"\\" + name: rf"\operatorname{{{name}}}" for name in ("rank", "rg", "conv", "cone", "diag", "tr")},
    **{size + side: size for size in SIZES for side in "lrm"},
    **dict.fromkeys(_commands("mbox hbox textrm textnormal textup textsf textsc"), r"\text"),
    **dict.fromkeys(_commands("dotsc dotso hdots"), r"\ldots"),
    **dict.fromkeys(_commands("nonumber notag nolimits middle allowbreak hfill mathop mathrel mathbin"), ""),
    **{r"\bm": r"\boldsymbol", r"\pmb": r"\boldsymbol", r"\mathscr": r"\mathcal", r"\emph": r"\textit"},
    **{r"\stackrel": r"\overset", r"\cfrac": r"\dfrac", r"\dbinom": r"\binom", r"\tbinom": r"\binom"},
    **{r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]", r"\lt": "<", r"\gt": ">"},
    **{r"\coloneqq": ":=", r"\dotsb": r"\cdots", r"\backslash": r"\setminus", r"\mod": r"\bmod"},
    **{
        r"\textcircled": r"\boxed",
        r"\fbox": r"\boxed",
        r"\Box": r"\square",
        r"\qed": r"\square",
        r"\euro": "€",
        r"\hphantom": r"\phantom",
    },
    **{r"\enspace": r"\;", r"\thinspace": r"\,", r"\>": r"\:", "~": "\\ ", "\\\n": "\\ ", r"\cr": "\\\\"},
    **{"−": "-", "–": "-", "·": r"\cdot", "’": "'", "\xa0": "\\ ", "\u202f": r"\,", "%": r"\%", "µ": r"\mu"},
    **{"ℝ": r"\mathbb{R}", "ℕ": r"\mathbb{N}", "ℤ": r"\mathbb{Z}", "²": "^2", "³": "^3", "ᵀ": r"^\top"},
    **{digit: f"_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{character: name for name, character in reversed(SYMBOLS.items()) if not character.isascii()},
}
# {\bf x} is the old way to write \mathbf{x}.
SWITCHES = {r"\bf": r"\mathbf", r"\rm": r"\mathrm", r"\it": r"\mathit", r"\cal": r"\mathcal"}
NEGATIONS = {"=": r"\ne", r"\in": r"\notin", "<": r"\nless", ">": r"\ngtr", r"\exists": r"\nexists"}
