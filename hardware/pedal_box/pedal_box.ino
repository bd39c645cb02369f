// A pedal box for EDPS Drive, for an Arduino Uno, Nano or Leonardo.
// It sends a line such as "s:512 t:0 b:0 assist:0 pause:0" 200 times a second.
//
// Each 10 kOhm linear potentiometer: its two ends to 5V and GND, and its wiper to
//   A0 for the wheel, A1 for the accelerator, A2 for the brake.
// Each push button: from its pin to GND. D2 is assistance, and D3 is pause.

const bool HAS_WHEEL = true;  // set this to false without one: an open pin reads noise
const int WHEEL = A0, ACCELERATOR = A1, BRAKE = A2;
const int ASSIST = 2, PAUSE = 3;
const unsigned long PERIOD_US = 5000;

unsigned long sent_us = 0;

void sendAxis(const char *key, int pin) {
  analogRead(pin);  // the first reading after a change of pin still holds some of the last
  Serial.print(key);
  Serial.print(analogRead(pin));
  Serial.print(' ');
}

void setup() {
  pinMode(ASSIST, INPUT_PULLUP);
  pinMode(PAUSE, INPUT_PULLUP);
  Serial.begin(115200);
}

void loop() {
  if (micros() - sent_us < PERIOD_US) {
    return;
  }
  sent_us = micros();
  if (HAS_WHEEL) {
    sendAxis("s:", WHEEL);
  }
  sendAxis("t:", ACCELERATOR);
  sendAxis("b:", BRAKE);
  Serial.print("assist:");
  Serial.print(digitalRead(ASSIST) == LOW);
  Serial.print(" pause:");
  Serial.println(digitalRead(PAUSE) == LOW);
}
