import { expect, test } from 'vitest';
import { readSbml } from '../../../engine/formats/sbml.js';
import { printNet } from '../../../language/printer.js';
import { netOf } from '../../support/nets.js';

const apply = (operator, ...operands) =>
  `<apply><${operator}/>${operands.map((text) => (text[0] === '<' ? text : `<ci>${text}</ci>`)).join('')}</apply>`;

const sbml = ({
  law = apply('times', 'k', 'A'),
  reaction = 'reversible="false"',
  more = '',
  product = '',
} = {}) => `<sbml level="3" version="1">
<model id="Cell">
<listOfCompartments><compartment id="V" size="2"/></listOfCompartments>
<listOfSpecies>
  <species id="A" compartment="V" initialAmount="10" hasOnlySubstanceUnits="false"/>
  <species id="B" compartment="V" initialAmount="0" hasOnlySubstanceUnits="true"/>
  <species id="Food" compartment="V" initialAmount="0" hasOnlySubstanceUnits="true" boundaryCondition="true"/>
</listOfSpecies>
<listOfParameters><parameter id="k" value="3"/><parameter id="j" value="4"/></listOfParameters>${more}
<listOfReactions><reaction id="r" ${reaction}>
  <listOfReactants><speciesReference species="A" stoichiometry="2"/><speciesReference species="Food"/></listOfReactants>
  <listOfProducts><speciesReference species="B" ${product}/></listOfProducts>
  <kineticLaw><math>${law}</math><listOfLocalParameters><localParameter id="k" value="0.5"/></listOfLocalParameters></kineticLaw>
</reaction></listOfReactions>
</model></sbml>`;

function printed(text, set) {
  const { net, constants } = readSbml(text, set);
  return printNet(net, constants);
}

test('local parameters hide global ones, symbols are concentrations, and a boundary species has no arcs', () => {
  const text = printed(sbml(), new Map([['r_k', 7]]));
  expect(text).toContain('const r_k = 7');
  expect(text).toContain('transition r: 2*A -> B  rate r_k * (A / V)');
  expect(netOf(text).transitions[0].timing.rate.expression).toEqual(
    readSbml(sbml(), new Map([['r_k', 7]])).net.transitions[0].timing.rate.expression,
  );
});

test('a reversible reaction is two transitions', () => {
  const law = apply('times', '<cn type="e-notation">1<sep/>-3</cn>', apply('minus', apply('power', 'j', '<cn>2</cn>'), 'B'));
  expect(printed(sbml({ law, reaction: 'reversible="true"' }))).toContain(
    'r: 2*A -> B  rate 0.001 * j^2\ntransition r_back: B -> 2*A  rate 0.001 * B',
  );
});

test.each([
  [
    { more: '<listOfRules><rateRule/></listOfRules><listOfFunctionDefinitions><x/></listOfFunctionDefinitions>' },
    'uses rules and function definitions',
  ],
  [{ law: '<piecewise/>' }, 'uses <piecewise>'],
  [{ law: '<csymbol definitionURL="symbols/time">t</csymbol>' }, 'uses the symbol time'],
  [{ law: '<ci>z</ci>' }, "no species, parameter or compartment 'z'"],
  [{ reaction: 'fast="true"' }, 'a fast reaction'],
  [{ product: 'stoichiometry="0.5"' }, 'not a whole number'],
])('%j is declined by name', (options, message) => {
  expect(() => readSbml(sbml(options))).toThrow(message);
});
