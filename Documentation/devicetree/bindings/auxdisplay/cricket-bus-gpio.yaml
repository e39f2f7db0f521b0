# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/auxdisplay/cricket-bus-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Handy Cricket bus receiver on a GPIO

maintainers:
  - Leddisp maintainers <maintainers@users.noreply.leddisp.example>

description: |
  A device on the Handy Cricket's one-wire bus that shows one character. The GPIO
  must not sleep, and must have an interrupt. The bus runs at 5 V.

    Cricket bus --> level shifter --> gpios

properties:
  compatible:
    const: cricket-bus-gpio

  gpios:
    description: The bus line; active low if the level shifter inverts it.
    maxItems: 1

  display:
    description: The LED display that shows the character.
    $ref: /schemas/types.yaml#/definitions/phandle

  class-id:
    description: The low eight bits of the command word that selects the device.
    $ref: /schemas/types.yaml#/definitions/uint32
    maximum: 0xff
    default: 0x80

required:
  - compatible
  - gpios
  - display

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    cricket-bus {
        compatible = "cricket-bus-gpio";
        gpios = <&gpio 17 GPIO_ACTIVE_HIGH>;
        display = <&matrix>;
    };
